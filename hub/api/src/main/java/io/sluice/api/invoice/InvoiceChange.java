package io.sluice.api.invoice;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Digits;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What an event says of an invoice.
 *
 * @param amount once it is paid, what the node has received
 * @param paymentId none unless it is paid
 * @param heldUntil none unless it is held
 * @param failure none unless it is cancelled
 */
public record InvoiceChange(
    LockHash lockHash,
    InvoiceInfo.Status status,
    @Nullable String reference,
    Amount amount,
    Address assetId,
    long chainId,
    String memo,
    @Nullable PaymentId paymentId,
    @Digits @Nullable Instant heldUntil,
    @Nullable FailureInfo failure) {}
