package io.sluice.api.earning;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Instant;

/** What a node moved in one asset and period. */
public record VolumeSum(
    Instant start,
    long chainId,
    Address assetId,
    long count,
    BigInteger sent,
    BigInteger received,
    BigInteger forwarded,
    BigInteger earned) {}
