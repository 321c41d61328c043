package io.sluice.persistence.chain;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import java.math.BigInteger;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Something that the node wants mined.
 *
 * @param amount what the call takes from the node's account, gas aside
 * @param deadline the block time by which it must be mined
 * @param mostGas it fails unsent if it would take more
 */
public record OutboxCall(
    String key,
    Purpose purpose,
    Address target,
    Bytes data,
    Address asset,
    Amount amount,
    @Nullable Instant deadline,
    @Nullable Long mostGas) {

  /** A call that may take any amount of gas. */
  public OutboxCall(
      String key,
      Purpose purpose,
      Address target,
      Bytes data,
      Address asset,
      Amount amount,
      @Nullable Instant deadline) {
    this(key, purpose, target, data, asset, amount, deadline, null);
  }

  /** Stored by name. */
  public enum Purpose {
    /** Secures or collects funds in a channel. Mining it twice costs only gas. */
    CLAIM,
    DEPOSIT,
    SEND
  }

  public boolean allowsGas(long estimate) {
    return mostGas == null || estimate <= mostGas;
  }

  public boolean spends() {
    return purpose != Purpose.CLAIM;
  }

  /** The coin that goes with the call, in wei. */
  public BigInteger value() {
    return asset.isZero() ? amount.units() : BigInteger.ZERO;
  }

  public boolean needsAllowance() {
    return purpose == Purpose.DEPOSIT && !asset.isZero();
  }

  /** Leaves out the data, which may hold secrets. */
  @Override
  public String toString() {
    return "OutboxCall[" + key + "]";
  }
}
