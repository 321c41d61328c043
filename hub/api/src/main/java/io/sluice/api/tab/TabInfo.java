package io.sluice.api.tab;

import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.List;

/**
 * A buyer's payments in advance, and what became of them.
 *
 * @param returned what refunds were ordered for, with their fees
 * @param requests how many were charged
 * @param payments the hashes of its newest invoices; empty in a list
 */
@SchemaName("Tab")
public record TabInfo(
    Bytes32 tabId,
    Status status,
    long chainId,
    Address assetId,
    Amount paid,
    Amount charged,
    Amount returned,
    long requests,
    Instant openedAt,
    Instant usedAt,
    List<LockHash> payments) {
  /** An unknown tab is not the node's, or is from before a loss of data. */
  public enum Status {
    UNPAID,
    OPEN,
    CLOSING,
    CLOSED,
    UNKNOWN
  }
}
