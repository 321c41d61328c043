package io.sluice.protocol.payment;

import io.sluice.protocol.message.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Store the invoice, and only then answer the locks.
 *
 * @param next null if nothing has changed
 * @param answer null unless a lock has asked, and need not wait for other parts
 * @param released the parts that were waiting, and now get the secret
 */
public record InvoiceDecision(
    @Nullable InvoiceState next, @Nullable Outcome answer, List<WaitingParts.Part> released) {
  static final InvoiceDecision NOTHING = new InvoiceDecision(null, null);

  InvoiceDecision(@Nullable InvoiceState next, @Nullable Outcome answer) {
    this(next, answer, List.of());
  }
}
