package io.sluice.hub.channel;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.ActorSystem;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Adapter;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.protocol.rules.Input;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LoadQueueTest {
  private static final int CHANNELS = 40;

  private final ActorSystem system = ActorSystem.create();
  private final LoadQueue line = new LoadQueue();
  private final Set<ActorRef<ChannelRequest>> loading = ConcurrentHashMap.newKeySet();

  @AfterEach
  void stop() {
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
  }

  @Test
  void aMessageOvertakesTheLineAndEveryChannelThatHasNotStoppedGetsItsTurn() {
    Behavior<ChannelRequest> channel =
        Behaviors.receive(
            (context, request) -> {
              loading.add(context.getSelf());
              return Behaviors.same();
            });
    List<ActorRef<ChannelRequest>> all =
        Stream.generate(() -> Adapter.spawnAnonymous(system, line.join(channel)))
            .limit(CHANNELS)
            .toList();
    eventually().until(() -> line.isLong() && loading.size() == 2);
    List<ActorRef<ChannelRequest>> waiting =
        all.stream().filter(actor -> !loading.contains(actor)).toList();

    waiting.get(0).tell(ChannelRequest.Housekeeping.STOP);
    waiting.get(1).tell(new ChannelRequest.Tell(Input.Signal.CONNECTED));
    eventually().until(() -> loading.contains(waiting.get(1)));
    assertThat(loading).hasSize(3);

    eventually()
        .until(
            () -> {
              loading.forEach(line::leave);
              return loading.containsAll(waiting.subList(1, waiting.size()));
            });
    assertThat(line.isLong()).isFalse();
  }

  private static ConditionFactory eventually() {
    return Awaitility.await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(10));
  }
}
