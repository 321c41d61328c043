package io.sluice.protocol.state;

import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.Optional;

/** Who is waiting for the outcome of something that we give. */
public sealed interface Origin {
  /** One of the node's own payments. */
  record Local(PaymentId payment) implements Origin {}

  /** One of the node's own withdrawals. */
  record Withdrawing(PaymentId payment, Address recipient) implements Origin {}

  /** A lock in another channel, whose payer was proven or not when we took it. */
  record Forwarded(ForwardId id, Instant incomingExpiry, boolean proven) implements Origin {}

  /** Nobody: it pays back a lock that we collected and could not pass on. */
  record Refund() implements Origin {}

  /** Nobody that we remember: the lock came with a half adopted after a loss of data. */
  record Lost() implements Origin {}

  default Optional<PaymentId> paymentId() {
    if (this instanceof Local local) {
      return Optional.of(local.payment());
    }
    return this instanceof Withdrawing withdrawing
        ? Optional.of(withdrawing.payment())
        : Optional.empty();
  }
}
