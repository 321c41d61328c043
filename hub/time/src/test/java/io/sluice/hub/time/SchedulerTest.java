package io.sluice.hub.time;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SchedulerTest {
  private final StoppedTime time = new StoppedTime();
  private final Scheduler scheduler = new Scheduler(time);
  private final List<Long> seconds = new ArrayList<>();

  @Test
  void aRepeatedStepWaitsForItsLastRunAndOutlivesAFailure() {
    CompletableFuture<Void> slow = new CompletableFuture<>();
    Cancellable repetition =
        scheduler.repeat("testing", ofSeconds(2), () -> run() == 1 ? slow : completedFuture(null));
    time.advance(ofSeconds(10));
    slow.completeExceptionally(Reason.BUSY.exception("full"));
    time.advance(ofSeconds(4));
    repetition.close();
    time.advance(ofSeconds(10));

    assertThat(seconds).containsExactly(0L, 12L, 14L);
  }

  @Test
  void aRetryDoublesItsPauseAndEndsAsTheLastTryDid() {
    CompletableFuture<Object> result =
        scheduler.retry(
            new Backoff(5, ofSeconds(1), ofSeconds(3)),
            IllegalStateException.class::isInstance,
            () -> {
              throw new IllegalStateException("try " + run());
            });
    time.advance(ofSeconds(60));

    assertThat(seconds).containsExactly(0L, 1L, 3L, 6L, 9L);
    assertThatThrownBy(result::join).hasRootCauseMessage("try 5");
  }

  @Test
  void aFailureThatIsNotWorthRetryingEndsAtOnce() {
    assertThat(
            scheduler.retry(
                Backoff.steady(5, ofSeconds(1)),
                error -> false,
                () -> failedFuture(new IllegalStateException())))
        .isCompletedExceptionally();
    assertThat(time.timers()).isZero();
  }

  @Test
  void pollingEndsAtTheFirstAnswerThatWillDoOrAtItsLimit() {
    CompletableFuture<Integer> third =
        scheduler.poll(
            Backoff.steady(9, ofSeconds(1)), () -> completedFuture(run()), count -> count == 3);
    CompletableFuture<Boolean> never = scheduler.until(() -> false, ofSeconds(5));
    time.advance(ofSeconds(4));
    assertThat(third).isCompletedWithValue(3);
    assertThat(never).isNotDone();

    time.advance(ofSeconds(2));
    assertThat(never).isCompletedWithValue(false);
  }

  @Test
  void aTimeLimitHoldsNoTimerOnceItsFutureIsDone() {
    CompletableFuture<String> early =
        scheduler.completeAfter(ofSeconds(5), new CompletableFuture<>(), "late");
    CompletableFuture<String> late = scheduler.failAfter(ofSeconds(5), new CompletableFuture<>());
    early.complete("in time");
    assertThat(time.timers()).isOne();

    time.advance(ofSeconds(5));
    assertThat(early).isCompletedWithValue("in time");
    assertThat(late).isCompletedExceptionally();
  }

  @Test
  void workThatIsRefusedForAMinuteRaisesAnAlarmUntilItSucceeds() {
    scheduler.repeat(
        "paying out",
        ofSeconds(10),
        () -> run() < 9 ? failedFuture(Reason.BUSY.exception("no room")) : completedFuture(null));
    time.advance(ofSeconds(59));
    assertThat(scheduler.background().alarms()).isEmpty();

    time.advance(ofSeconds(1));
    assertThat(scheduler.background().alarms())
        .containsExactly("The node keeps failing at paying out (BUSY). The log has the cause.");

    time.advance(ofSeconds(20));
    assertThat(scheduler.background().alarms()).isEmpty();
  }

  @Test
  void aStrangerCannotRaiseAnAlarmByARefusalThatIsExpected() {
    for (int minute = 0; minute < 3; minute++) {
      scheduler
          .background()
          .watch("answering", failedFuture(Reason.NO_ROUTE.exception("nobody")), Reason.NO_ROUTE);
      time.advance(ofSeconds(60));
    }
    assertThat(scheduler.background().alarms()).isEmpty();
  }

  @Test
  void aSerialExecutorRunsATaskOnlyAfterTheOneThatAddedItAndOutlivesAFailure() {
    SerialExecutor serial = new SerialExecutor(scheduler, "testing");
    List<String> steps = new ArrayList<>();
    serial.execute(
        () -> {
          serial.execute(() -> steps.add("second"));
          steps.add("first");
          throw Reason.BUSY.exception("full");
        });
    time.advance(Duration.ZERO);
    assertThat(steps).containsExactly("first", "second");
  }

  @Test
  void aBacklogOfWorkDelaysNoTimer() {
    Scheduler real = Scheduler.system();
    CompletableFuture<Void> released = new CompletableFuture<>();
    try {
      for (int task = 0; task < 1_000; task++) {
        real.execute(released::join);
      }
      assertThat(real.delay(Duration.ofMillis(1))).succeedsWithin(Duration.ofMinutes(1));
    } finally {
      released.complete(null);
    }
  }

  /** Notes the time, and gives the number of this run. */
  private int run() {
    seconds.add(scheduler.since(0).toSeconds());
    return seconds.size();
  }
}
