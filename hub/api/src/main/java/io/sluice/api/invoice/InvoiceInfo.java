package io.sluice.api.invoice;

import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;

/**
 * An invoice of this node's, at one moment.
 *
 * @param invoice the text to give to the payer
 */
@SchemaName("Invoice")
public record InvoiceInfo(
    String invoice,
    LockHash lockHash,
    Status status,
    Amount amount,
    Address assetId,
    long chainId,
    String memo,
    @Digits Instant expiry) {
  /** How an invoice stands. */
  public enum Status {
    OPEN,
    PAID,
    EXPIRED,
    /** It was open in data that the node restored, so it may have been paid. */
    UNKNOWN
  }
}
