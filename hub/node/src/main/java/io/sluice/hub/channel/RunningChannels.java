package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.ChannelId;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The channels that are loaded on this machine. The messages of a payment reach them directly,
 * which spares each message the mailboxes of the channel's parents.
 */
public final class RunningChannels {
  private final Map<ChannelId, ActorRef<ChannelRequest>> actors = new ConcurrentHashMap<>();

  /** False if the request must go through the channel's parent. */
  public boolean tell(ChannelId id, ChannelRequest request) {
    ActorRef<ChannelRequest> actor = mayBeLostOrOvertake(request) ? actors.get(id) : null;
    if (actor != null) {
      actor.tell(request);
    }
    return actor != null;
  }

  void add(ChannelId id, ActorRef<ChannelRequest> actor) {
    actors.put(id, actor);
  }

  void remove(ChannelId id, ActorRef<ChannelRequest> actor) {
    actors.remove(id, actor);
  }

  /** The node's own commands keep their order, and survive the unloading of their channel. */
  private static boolean mayBeLostOrOvertake(ChannelRequest request) {
    return request instanceof ChannelRequest.Tell tell
        && (tell.input() instanceof Input.FromPeer
            || tell.input() instanceof Input.FromRelay
            || tell.input() == Input.Signal.CONNECTED);
  }
}
