package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Reaches the actor of any channel of the node, and loads it if need be. */
public interface ChannelActors {
  void tell(ChannelId id, ChannelRequest request);

  CompletionStage<ChannelRequest.Reply> ask(
      ChannelId id,
      Function<ActorRef<ChannelRequest.Reply>, ChannelRequest> request,
      Duration timeout);
}
