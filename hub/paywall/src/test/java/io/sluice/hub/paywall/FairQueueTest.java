package io.sluice.hub.paywall;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class FairQueueTest {
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

  private final StoppedTime time = new StoppedTime();

  @Test
  void sourcesTakeTurnsAndOneWhoLeavesIsPassedOver() {
    FairQueue queue = queueOf(1);
    FairQueue.Turn first = queue.await('a').join();
    List<String> order = new ArrayList<>();
    List<CompletableFuture<FairQueue.Turn>> given = new ArrayList<>();
    queue.await('c').cancel(false);
    for (String name : List.of("a1", "a2", "a3", "b1")) {
      given.add(queue.await(name.charAt(0)).whenComplete((turn, error) -> order.add(name)));
    }

    first.end();
    first.end();
    assertThat(order).containsExactly("a1");
    given.get(0).join().end();
    assertThat(order).containsExactly("a1", "b1");
  }

  @Test
  void aWaitEndsAfterTheLongestWait() {
    CompletableFuture<FairQueue.Turn> turn = queueOf(0).await('a');

    time.advance(LONGEST_WAIT.minusMillis(1));
    assertThat(turn).isNotDone();
    time.advance(Duration.ofMillis(1));
    assertThat(turn)
        .failsWithin(Duration.ZERO)
        .withThrowableThat()
        .withCauseInstanceOf(TimeoutException.class);
  }

  private FairQueue queueOf(int atOnce) {
    return new FairQueue(atOnce, LONGEST_WAIT, new Scheduler(time), Runnable::run);
  }
}
