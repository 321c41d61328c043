package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.hub.channel.Request.Housekeeping;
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
final class WakingLine {
  private static final int AT_ONCE = 2;

  /** Channels that load on demand pass through the line too, but not this many at a time. */
  private static final int LONG_FROM = 16;

  private final Set<ActorRef<Request>> waiting = new LinkedHashSet<>();
  private final Set<ActorRef<Request>> loading = new HashSet<>();

  /** Becomes the channel at its turn or its first message. The channel must call {@link #leave}. */
  Behavior<Request> join(Behavior<Request> channel) {
    return Behaviors.setup(
        context -> {
          add(context.getSelf());
          return Behaviors.withStash(
              1,
              first ->
                  Behaviors.receive(Request.class)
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

  /** Whether much of what the channels hold is still unknown. */
  synchronized boolean isLong() {
    return waiting.size() >= LONG_FROM;
  }

  /** It has loaded, or stopped. */
  synchronized void leave(ActorRef<Request> actor) {
    waiting.remove(actor);
    loading.remove(actor);
    callNext();
  }

  private synchronized void add(ActorRef<Request> actor) {
    waiting.add(actor);
    callNext();
  }

  private void callNext() {
    Iterator<ActorRef<Request>> next = waiting.iterator();
    while (loading.size() < AT_ONCE && next.hasNext()) {
      ActorRef<Request> actor = next.next();
      next.remove();
      loading.add(actor);
      actor.tell(new Request.Tell(new Input.FromChain(List.of())));
    }
  }
}
