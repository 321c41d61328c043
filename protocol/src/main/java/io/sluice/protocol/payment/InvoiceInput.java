package io.sluice.protocol.payment;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.TransferId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Something that happens to an invoice. Either may come more than once. */
public sealed interface InvoiceInput {
  /**
   * A stored, co-signed lock asks for the secret.
   *
   * @param now the time of the chain's head
   * @param inTime whether the lock has the safety margin left
   * @param derived the invoice whose terms the lock carries, if the node made it and stored nothing
   */
  record Claim(
      InvoiceState.Claimant by,
      LedgerId ledger,
      Lock lock,
      Instant now,
      boolean inTime,
      @Nullable InvoiceState derived)
      implements InvoiceInput {}

  /** A lock with the invoice's hash has left its channel. */
  record LockEnded(TransferId lock, boolean paid) implements InvoiceInput {}
}
