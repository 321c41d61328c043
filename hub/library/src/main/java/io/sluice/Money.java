package io.sluice;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.json.Json;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An exact amount of one asset on one chain. {@link Peer#money(String)} makes one. */
public final class Money {
  private final long chainId;
  private final String assetId;
  private final Denomination unit;
  private final BigInteger units;

  Money(long chainId, String assetId, Denomination unit, BigInteger units) {
    this.chainId = chainId;
    this.assetId = assetId;
    this.unit = unit;
    this.units = units;
  }

  /** Returns the chain's id. */
  public long chainId() {
    return chainId;
  }

  /** Returns the token's address, which is zero for the native coin. */
  public String assetId() {
    return assetId;
  }

  /** Returns the asset's symbol, such as ETH. */
  public String symbol() {
    return unit.symbol();
  }

  /** Returns the amount in base units, such as wei. */
  public BigInteger units() {
    return units;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Money money
        && chainId == money.chainId
        && assetId.equals(money.assetId)
        && units.equals(money.units);
  }

  @Override
  public int hashCode() {
    return Objects.hash(chainId, assetId, units);
  }

  /** Returns it as people write it, such as {@code 1.5 ETH}. */
  @Override
  public String toString() {
    return unit.format(units);
  }

  ObjectNode toParams() {
    return Json.object().put("assetId", assetId).put("amount", units.toString());
  }

  Denomination unit() {
    return unit;
  }

  Amount inAssetOf(Money other) {
    if (chainId != other.chainId || !assetId.equals(other.assetId)) {
      throw new IllegalArgumentException(
          "expected an amount of "
              + other.symbol()
              + " on chain "
              + other.chainId
              + ", not "
              + this);
    }
    return new Amount(units);
  }
}
