package io.sluice.api.invoice;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What an event says of an invoice.
 *
 * @param amount once it is paid, what the node has received. For a refund, what that takes from it.
 *     None if no payer has picked it.
 * @param paymentId none unless it is paid or refunded, by this payment
 * @param heldUntil none unless it is held
 * @param note none unless its payer has written one
 * @param refunds none unless it is refunded
 * @param failure none unless it is cancelled
 */
public record InvoiceChange(
    LockHash lockHash,
    InvoiceInfo.Status status,
    @Nullable String reference,
    @Nullable Amount amount,
    Address assetId,
    long chainId,
    String memo,
    @Nullable PaymentId paymentId,
    @Digits @Nullable Instant heldUntil,
    @Nullable String note,
    @Inline @Nullable InvoiceRefunds refunds,
    @Nullable FailureInfo failure) {}
