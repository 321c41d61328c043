package io.sluice.api.invoice;

import io.sluice.protocol.value.Amount;

/**
 * The refunds of an invoice whose payer has allowed them.
 *
 * @param refundedAmount the sum of those that have succeeded
 * @param refundableAmount what was settled, less those that have succeeded or still may
 */
public record InvoiceRefunds(Amount refundedAmount, Amount refundableAmount) {}
