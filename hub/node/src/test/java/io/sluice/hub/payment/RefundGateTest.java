package io.sluice.hub.payment;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.value.PaymentId;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RefundGateTest {
  private final Set<PaymentId> ended = new HashSet<>();
  private final RefundGate gate = new RefundGate(id -> !ended.contains(id));

  @Test
  void aPlaceIsFreeOnceItsRefundWaitsOrHasEnded() {
    IntStream.range(0, 16).forEach(number -> gate.admit(refund(number)));
    assertThatThrownBy(() -> gate.admit(refund(16))).hasMessageContaining("under way");
    gate.admit(refund(0));

    gate.leave(refund(0));
    ended.add(refund(1));
    gate.admit(refund(16));
    gate.admit(refund(17));
    assertThatThrownBy(() -> gate.admit(refund(0))).hasMessageContaining("under way");
  }

  private static PaymentId refund(int number) {
    return new PaymentId("refund-" + number);
  }
}
