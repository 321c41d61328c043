package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;

/** Where a transaction was mined, whether it ran to its end, and what it cost in wei. */
public record Receipt(long blockNumber, Bytes32 blockHash, boolean succeeded, BigInteger cost) {}
