package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a channel actor needs of its parent: cluster sharding in a hub, one local actor in a peer.
 *
 * @param unloading null where idle channels stay in memory
 */
record Parent(
    Actors actors, @Nullable Unloading unloading, Consumer<ActorRef<Request>> loadingEnded) {
  /**
   * After this long with nothing to do, an actor asks to be sent {@link Request.Housekeeping#STOP}.
   */
  record Unloading(Duration idleTime, Consumer<ActorRef<Request>> request) {}
}
