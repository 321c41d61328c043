package io.sluice.hub.paywall;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  @Test
  void aRequestThatGetsNoTurnTakesTheNewestOfASourceWithFarMore() {
    FairQueue queue = FairQueue.displacing(20, LONGEST_WAIT, new Scheduler(time), Runnable::run);
    List<CompletableFuture<FairQueue.Turn>> greedy = ask(queue, 'a', 22);
    List<CompletableFuture<FairQueue.Turn>> other = ask(queue, 'b', 6);
    List<Integer> cut = new ArrayList<>();
    IntStream.range(0, 20).forEach(i -> greedy.get(i).join().whenDisplaced(() -> cut.add(i)));

    time.advance(FairQueue.BETWEEN_CHECKS);
    assertThat(cut).isEmpty();
    time.advance(FairQueue.BETWEEN_CHECKS);
    assertThat(cut).containsExactly(19, 18, 17, 16);
    assertThat(other).filteredOn(CompletableFuture::isDone).hasSize(4);

    greedy.get(19).join().end();
    time.advance(Duration.ofSeconds(5));
    assertThat(cut).hasSize(4);
    assertThat(greedy.get(20)).as("a displaced turn frees no place").isNotDone();
    greedy.get(0).join().end();
    assertThat(greedy.get(20)).isCompleted();
    time.advance(LONGEST_WAIT);
    assertThat(time.timers()).isZero();
  }

  @Test
  void aSourceWithFewTurnsKeepsThem() {
    FairQueue queue = FairQueue.displacing(8, LONGEST_WAIT, new Scheduler(time), Runnable::run);
    List<CompletableFuture<FairQueue.Turn>> few = ask(queue, 'a', 8);
    CompletableFuture<FairQueue.Turn> other = queue.await('b');

    time.advance(Duration.ofSeconds(5));

    assertThat(few).noneMatch(turn -> turn.join().isDisplaced());
    assertThat(other).isNotDone();
  }

  private static List<CompletableFuture<FairQueue.Turn>> ask(
      FairQueue queue, char source, int count) {
    return Stream.generate(() -> queue.await(source)).limit(count).toList();
  }

  private FairQueue queueOf(int atOnce) {
    return new FairQueue(atOnce, LONGEST_WAIT, new Scheduler(time), Runnable::run);
  }
}
