package io.sluice.protocol.stream;

import static io.sluice.protocol.stream.StreamSamples.KIB;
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
    assertThat(Billing.allowedBytes(billed.closedFor(CloseReason.LATE, StreamSamples.NOW)))
        .isEqualTo(500 * KIB);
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

  private static StreamState provided(long seconds, long bytes) {
    return StreamSamples.stream(null, seconds, bytes);
  }
}
