package io.sluice.hub.call;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.sluice.api.Request;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.EventPage;
import io.sluice.api.event.ListEvents;
import io.sluice.api.message.ListMessages;
import io.sluice.api.message.MessagePage;
import io.sluice.api.stream.CloseStream;
import io.sluice.api.stream.ReportBytes;
import io.sluice.hub.json.Errors;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Calls whose handler hangs, as it does while the database or a cluster's lead is away. */
class WaitLimitsTest {
  private static final ListEvents EVENTS = new ListEvents().withAfter(new EventCursor(7));

  private final StoppedTime time = new StoppedTime();
  private final CompletableFuture<ApiResult> handler = new CompletableFuture<>();
  private final ApiStack stack =
      new ApiStack(
          Map.of(),
          token -> completedFuture(Grant.NOBODY),
          new SimpleMeterRegistry(),
          new Scheduler(time),
          null,
          call -> handler);

  @Test
  void aWaitForNewsEndsWithAnEmptyPageAndTheSameCursor() {
    assertThat(endedAfter(12, EVENTS.withWaitSeconds(ofSeconds(10))))
        .isCompletedWithValue(new EventPage(new EventCursor(7), List.of()));
    assertThat(endedAfter(3, new ListMessages("chat").withAfter(9L).withWaitSeconds(ofSeconds(1))))
        .isCompletedWithValue(new MessagePage(9, List.of()));
  }

  @Test
  void aListThatWasNotWaitingForNewsIsRefusedAndDoesNotPassForEmpty() {
    assertFailed(endedAfter(5, EVENTS.withWaitSeconds(ZERO)), Reason.BUSY, false);
    assertFailed(endedAfter(5, new ListMessages("chat").withWaitSeconds(ZERO)), Reason.BUSY, false);
    assertFailed(endedAfter(3, new ListEvents().withWaitSeconds(ofSeconds(1))), Reason.BUSY, false);
  }

  @Test
  void aChangeThatIsNotStoredInTimeMayStillHappen() {
    ReportBytes report = new ReportBytes(Bytes32.ZERO, 1);

    assertFailed(endedAfter(92, report), Reason.TIMED_OUT, true);
    assertFailed(endedAfter(5, report.withWaitSeconds(ZERO)), Reason.TIMED_OUT, true);
    assertFailed(endedAfter(22, new CloseStream(Bytes32.ZERO)), Reason.TIMED_OUT, true);
  }

  @Test
  void aHandlerThatAnswersWhenItsTimeIsUpComesFirstAndLeavesNoTimer() {
    EventPage own = new EventPage(new EventCursor(8), List.of());
    CompletableFuture<EventPage> answer = stack.callAsync(EVENTS.withWaitSeconds(ofSeconds(10)));
    time.advance(ofSeconds(11));

    handler.complete(new ApiResult.FromHandler<>(MethodSpec.of(EVENTS), own));

    assertThat(answer).isCompletedWithValue(own);
    assertThat(time.timers()).isZero();
  }

  private <R> CompletableFuture<R> endedAfter(int seconds, Request<R> request) {
    CompletableFuture<R> answer = stack.callAsync(request);
    time.advance(ofSeconds(seconds - 1));
    assertThat(answer).isNotDone();
    time.advance(ofSeconds(1));
    assertThat(answer).isDone();
    return answer;
  }

  private static void assertFailed(
      CompletableFuture<?> answer, Reason reason, boolean mayHaveHappened) {
    assertThatThrownBy(answer::join)
        .satisfies(
            error -> {
              assertThat(RefusedException.in(error).orElseThrow().reason()).isEqualTo(reason);
              assertThat(Errors.mayHaveHappened(error)).isEqualTo(mayHaveHappened);
            });
  }
}
