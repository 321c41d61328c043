package io.sluice.api.invoice;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.Inline;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An invoice of this node's, at one moment.
 *
 * @param invoice the text to give to the payer
 * @param amount none until its payer has picked it, if it was made with none
 * @param holdSeconds none unless a payment of it is held, for this long at most
 * @param heldUntil none unless a payment waits to be settled, and is given back at this block time
 * @param note none unless its payer has written one
 * @param refunds none unless its payer has allowed them
 * @param failure none unless it is cancelled
 * @param checkoutUrl none unless the node has its checkout page on
 */
@SchemaName("Invoice")
public record InvoiceInfo(
    String invoice,
    LockHash lockHash,
    Status status,
    @Nullable Amount amount,
    Address assetId,
    long chainId,
    String memo,
    @Digits Instant expiry,
    Instant createdAt,
    @Nullable String reference,
    @Nullable Duration holdSeconds,
    @Digits @Nullable Instant heldUntil,
    @Nullable String note,
    @Inline @Nullable InvoiceRefunds refunds,
    @Nullable FailureInfo failure,
    @Nullable String checkoutUrl) {
  /** How an invoice stands. */
  public enum Status {
    OPEN,
    PAID,
    EXPIRED,
    /** It was open or held in data that the node restored, so it may have been paid. */
    UNKNOWN,
    /** A payment covers it, and is not yet the node's. */
    HELD,
    CANCELLED
  }
}
