package io.sluice.hub.chain.rpc;

import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;

/** A block's header. The base fee is zero on a chain that has none. */
public record Block(
    long number, Bytes32 hash, Bytes32 parent, Instant time, BigInteger baseFee, long gasLimit) {
  /** Whether, as a head, it is far enough from the clock that another provider should be asked. */
  public boolean isDoubtful(Instant now, Duration staleness) {
    return Duration.between(time, now).abs().compareTo(staleness.dividedBy(2)) > 0;
  }
}
