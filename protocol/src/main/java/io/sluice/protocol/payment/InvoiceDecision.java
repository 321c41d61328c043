package io.sluice.protocol.payment;

import io.sluice.protocol.message.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * Store the invoice, and only then answer the lock.
 *
 * @param next null if nothing has changed
 * @param answer null unless a lock has asked
 */
public record InvoiceDecision(@Nullable InvoiceState next, @Nullable Outcome answer) {
  static final InvoiceDecision NOTHING = new InvoiceDecision(null, null);
}
