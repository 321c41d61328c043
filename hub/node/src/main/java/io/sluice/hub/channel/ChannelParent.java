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
public record ChannelParent(
    ChannelActors actors,
    @Nullable Unloading unloading,
    Consumer<ActorRef<ChannelRequest>> loadingEnded) {
  /**
   * After this long with nothing to do, an actor asks to be sent {@link
   * ChannelRequest.Housekeeping#STOP}.
   */
  public record Unloading(Duration idleTime, Consumer<ActorRef<ChannelRequest>> request) {}
}
