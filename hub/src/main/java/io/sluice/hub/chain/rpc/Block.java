package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Instant;

/** A block's header. The base fee is zero on a chain that has none. */
public record Block(
    long number, Bytes32 hash, Bytes32 parent, Instant time, BigInteger baseFee, long gasLimit) {}
