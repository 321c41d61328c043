package io.sluice.hub.paywall;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class FairQueueTest {
  @Test
  void sourcesTakeTurnsAndOneWhoLeavesIsPassedOver() {
    FairQueue turns = new FairQueue(1, Duration.ofHours(1), Runnable::run);
    FairQueue.Turn first = turns.await('a').join();
    List<String> order = new ArrayList<>();
    List<CompletableFuture<FairQueue.Turn>> given = new ArrayList<>();
    turns.await('c').cancel(false);
    for (String name : List.of("a1", "a2", "a3", "b1")) {
      given.add(turns.await(name.charAt(0)).whenComplete((turn, error) -> order.add(name)));
    }

    first.end();
    first.end();
    assertThat(order).containsExactly("a1");
    given.get(0).join().end();
    assertThat(order).containsExactly("a1", "b1");
  }

  @Test
  void aWaitEndsByItself() {
    FairQueue turns = new FairQueue(0, Duration.ofMillis(1), Runnable::run);

    assertThat(turns.await('a'))
        .failsWithin(Duration.ofMinutes(1))
        .withThrowableThat()
        .withCauseInstanceOf(TimeoutException.class);
  }
}
