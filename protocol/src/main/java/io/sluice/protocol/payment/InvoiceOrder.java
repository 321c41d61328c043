package io.sluice.protocol.payment;

import io.sluice.protocol.invoice.SignedInvoice;

/** An invoice to pay, and the limits that hold for every try. */
public record InvoiceOrder(SignedInvoice invoice, PayLimits limits) {}
