package io.sluice.protocol.stream;

import static io.sluice.protocol.stream.StreamSamples.KIB;
import static io.sluice.protocol.stream.StreamSamples.LEEWAY;
import static io.sluice.protocol.stream.StreamSamples.NOW;
import static io.sluice.protocol.stream.StreamSamples.bill;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Amount;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class BillingTest {
  private static final Billing.Waits FRESH = new Billing.Waits(Duration.ZERO, null, Duration.ZERO);

  @Test
  void aBillIsDueAfterAPeriodOrAtHalfTheLimitAndOneAtATime() {
    assertThat(Billing.isDue(provided(19, 309 * KIB))).isFalse();
    assertThat(Billing.isDue(provided(19, 310 * KIB))).isTrue();
    assertThat(Billing.isDue(provided(20, 0))).isTrue();
    assertThat(Billing.isDue(provided(80, 0).withBill(bill(20, 0, 200, 200)))).isFalse();
  }

  @Test
  void aConsumerThatNeverPaysGetsNoMoreThanTheLimitHoweverFastItTakesBytes() {
    for (long perSecond : new long[] {0, 1, 7 * KIB, 100 * KIB, Usage.MAX}) {
      StreamState state = provided(0, 0);
      while (Billing.reasonToStop(state, FRESH).isEmpty()) {
        state = state.withCounted(state.counted().plus(1, 0));
        long room = Math.max(0, Billing.allowedBytes(state) - state.counted().bytes());
        state = state.withCounted(state.counted().plus(0, Math.min(room, perSecond)));
        assertThat(room > 0 && Billing.isOverrun(state)).isFalse();
      }
      assertThat(Billing.reasonToStop(state, FRESH)).contains(CloseReason.LATE);
      assertThat(Billing.total(state)).isBetween(Amount.of(990), Amount.of(1_000));
    }
  }

  @Test
  void aPaymentMakesRoomAndAClosedStreamHasNone() {
    StreamState billed = provided(0, 500 * KIB).withBill(bill(0, 500 * KIB, 500, 500));

    assertThat(Billing.allowedBytes(billed)).isEqualTo(750 * KIB);
    assertThat(Billing.allowedBytes(billed.afterPayment(Amount.ZERO))).isEqualTo(1_250 * KIB);
    assertThat(Billing.allowedBytes(billed.closedFor(CloseReason.LATE, NOW))).isEqualTo(500 * KIB);
  }

  @Test
  void aProviderThatItselfWentPastTheLimitGivesTheConsumerTimeToPay() {
    StreamState overrun = provided(0, 5_000 * KIB);

    assertThat(Billing.isOverrun(overrun)).isTrue();
    assertThat(
            Billing.reasonToStop(
                overrun, new Billing.Waits(Duration.ZERO, Duration.ofSeconds(30), Duration.ZERO)))
        .isEmpty();
    assertThat(
            Billing.reasonToStop(
                overrun, new Billing.Waits(Duration.ZERO, Duration.ofSeconds(31), Duration.ZERO)))
        .contains(CloseReason.LATE);
  }

  @Test
  void itStopsAtALateBillAtSilenceAndAtTheConsumersCeiling() {
    Billing.Waits late = new Billing.Waits(Duration.ofSeconds(61), null, Duration.ZERO);
    StreamState state = provided(20, 0);

    assertThat(Billing.reasonToStop(state, late)).isEmpty();
    assertThat(Billing.reasonToStop(state.withBill(bill(20, 0, 200, 200)), late))
        .contains(CloseReason.LATE);
    assertThat(
            Billing.reasonToStop(
                state, new Billing.Waits(Duration.ZERO, null, Duration.ofMinutes(6))))
        .contains(CloseReason.SILENT);
    assertThat(Billing.reasonToStop(state.withCeiling(Amount.of(205)), FRESH))
        .contains(CloseReason.BUDGET);
    assertThat(Billing.total(state.withCeiling(Amount.of(150)))).isEqualTo(Amount.of(150));
  }

  @Test
  void aBillCountsUnreadBytesOnlyWithinTheLeeway() {
    StreamState state = provided(0, 600 * KIB);
    StreamState near = state.withConsumer(new ConsumerCount(590 * KIB, LEEWAY));
    StreamState behind = state.withConsumer(new ConsumerCount(400 * KIB, LEEWAY));
    assertThat(Billing.total(near)).isEqualTo(Amount.of(600));
    assertThat(Billing.awaitsCount(near)).isFalse();
    assertThat(Billing.total(behind)).isEqualTo(Amount.of(400));
    assertThat(Billing.isDue(behind)).isFalse();
    assertThat(Billing.awaitsCount(behind)).isTrue();
  }

  @Test
  void aReaderMayPauseForAsLongAsItPaysForTheTime() {
    for (long read = 0; read < 700 * KIB; read += 50 * KIB) {
      StreamState state = provided(0, read).withConsumer(new ConsumerCount(read, LEEWAY));
      for (int second = 1; second < 200; second++) {
        long served = Math.max(state.counted().bytes(), Billing.allowedBytes(state));
        state = state.withCounted(new Usage(second, served));
        assertThat(Billing.reasonToStop(state, FRESH)).isEmpty();
        assertThat(Billing.isOverrun(state)).isFalse();
        if (Billing.isDue(state)) {
          long total = Billing.total(state).units().longValue();
          long asked = total - state.paid().units().longValue();
          state = state.withBill(bill(second, read, total, asked)).afterPayment(Amount.ZERO);
        }
      }
      assertThat(state.counted().bytes()).isGreaterThanOrEqualTo(read + 250 * KIB);
    }
  }

  @Test
  void aLateWordOfTheCloseTakesBackABillForTheTimeSinceAndTheBlame() {
    StreamState late =
        provided(100, 0)
            .withBill(bill(20, 0, 200, 200))
            .afterPayment(Amount.ZERO)
            .withBill(bill(40, 0, 400, 200))
            .closedFor(CloseReason.LATE, NOW);

    StreamState early = closedAt(late, 25);
    assertThat(early.closeReason()).isEqualTo(CloseReason.CONSUMER);
    assertThat(early.bill().isOpen()).isFalse();
    assertThat(Billing.total(early)).isEqualTo(Amount.of(250));
    assertThat(closedAt(early, 25)).isEqualTo(early);
    assertThat(closedAt(late, 38).bill()).as("it may be paying that").isEqualTo(late.bill());
    assertThat(Billing.total(closedAt(late, 0))).as("what is paid").isEqualTo(Amount.of(200));
    assertThat(closedAt(late, 100)).isEqualTo(late);
  }

  private static StreamState closedAt(StreamState state, long seconds) {
    return Billing.afterConsumerClosed(state, CloseReason.CONSUMER, new Usage(seconds, 0), NOW);
  }

  private static StreamState provided(long seconds, long bytes) {
    return StreamSamples.stream(null, seconds, bytes);
  }
}
