package io.sluice.hub.payment;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.PaymentId;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Lets only a few of the refunds that the node orders by itself have a try at once. Strangers can
 * cause those and then sit on their locks, which must not use up the node's quota at its hub.
 */
final class RefundGate {
  private static final int MOST_AT_ONCE = 16;

  private final Predicate<PaymentId> isOpen;
  private final Set<PaymentId> trying = new HashSet<>();

  RefundGate(Predicate<PaymentId> isOpen) {
    this.isOpen = isOpen;
  }

  /** Gives the refund a place, or refuses it for now. */
  synchronized void admit(PaymentId refund) {
    trying.removeIf(isOpen.negate());
    if (!trying.contains(refund) && trying.size() >= MOST_AT_ONCE) {
      throw Reason.BUSY.exception("other refunds are under way");
    }
    trying.add(refund);
  }

  /** For a refund that has to wait. */
  synchronized void leave(PaymentId refund) {
    trying.remove(refund);
  }
}
