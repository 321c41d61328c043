package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Bytes32;

/** Where a transaction was mined, and whether it ran to its end. */
public record Receipt(long blockNumber, Bytes32 blockHash, boolean succeeded) {}
