package io.sluice.protocol.payment;

import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Amount;

/** An invoice to pay, and the limits that hold for every try. */
public record InvoiceOrder(SignedInvoice invoice, PayLimits limits) {
  Amount mostToLock() {
    return limits.mostToLock(invoice.terms().asset(), invoice.terms().amount());
  }
}
