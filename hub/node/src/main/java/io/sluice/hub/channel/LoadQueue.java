package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.hub.channel.ChannelRequest.Housekeeping;
import io.sluice.protocol.rules.Input;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Loads the channels that sharding remembers a few at a time, as fast as the machine allows. One
 * that is sent a message or a chain event loads at once, and does not wait for thousands.
 */
public final class LoadQueue {
  private static final int AT_ONCE = 2;

  /** A queue this long means a restart: fewer channels than this load on demand at one time. */
  private static final int LONG_FROM = 16;

  private final Set<ActorRef<ChannelRequest>> waiting = new LinkedHashSet<>();
  private final Set<ActorRef<ChannelRequest>> loading = new HashSet<>();

  /** Becomes the channel at its turn or its first message. The channel must call {@link #leave}. */
  public Behavior<ChannelRequest> join(Behavior<ChannelRequest> channel) {
    return Behaviors.setup(
        context -> {
          add(context.getSelf());
          return Behaviors.withStash(
              1,
              first ->
                  Behaviors.receive(ChannelRequest.class)
                      .onMessageEquals(Housekeeping.STOP, Behaviors::stopped)
                      .onAnyMessage(request -> first.stash(request).unstashAll(channel))
                      .onSignal(
                          PostStop.class,
                          stop -> {
                            leave(context.getSelf());
                            return Behaviors.same();
                          })
                      .build());
        });
  }

  /** Whether many channels have yet to load, so that the totals of risk are incomplete. */
  synchronized boolean isLong() {
    return waiting.size() >= LONG_FROM;
  }

  /** For a channel that has loaded, or has stopped. */
  public synchronized void leave(ActorRef<ChannelRequest> actor) {
    waiting.remove(actor);
    loading.remove(actor);
    callNext();
  }

  private synchronized void add(ActorRef<ChannelRequest> actor) {
    waiting.add(actor);
    callNext();
  }

  private void callNext() {
    Iterator<ActorRef<ChannelRequest>> next = waiting.iterator();
    while (loading.size() < AT_ONCE && next.hasNext()) {
      ActorRef<ChannelRequest> actor = next.next();
      next.remove();
      loading.add(actor);
      actor.tell(new ChannelRequest.Tell(new Input.FromChain(List.of())));
    }
  }
}
