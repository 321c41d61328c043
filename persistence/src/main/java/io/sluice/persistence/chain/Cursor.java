package io.sluice.persistence.chain;

import io.sluice.protocol.value.Bytes32;

/**
 * A block up to which every event is stored.
 *
 * @param hash shows if the chain later drops the block
 * @param logCount how many logs the ledger had written by the end of the block
 */
public record Cursor(long number, Bytes32 hash, long logCount) {}
