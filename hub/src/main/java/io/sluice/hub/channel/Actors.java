package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Reaches the actor of any channel of the node, and loads it if need be. */
interface Actors {
  void tell(ChannelId id, Request request);

  CompletionStage<Request.Reply> ask(
      ChannelId id, Function<ActorRef<Request.Reply>, Request> request, Duration timeout);
}
