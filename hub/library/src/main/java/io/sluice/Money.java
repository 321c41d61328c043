package io.sluice;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An exact amount of one asset on one chain. {@link Peer#money(String)} makes one. */
public final class Money {
  private final long chainId;
  private final Address token;
  private final Denomination unit;
  private final Amount amount;

  Money(long chainId, Address token, Denomination unit, Amount amount) {
    this.chainId = chainId;
    this.token = token;
    this.unit = unit;
    this.amount = amount;
  }

  /** Returns the chain's id. */
  public long chainId() {
    return chainId;
  }

  /** Returns the token's address, which is zero for the native coin. */
  public String assetId() {
    return token.toString();
  }

  /** Returns the same address, as the typed API takes it. */
  public Address token() {
    return token;
  }

  /** Returns the asset's symbol, such as ETH. */
  public String symbol() {
    return unit.symbol();
  }

  /** Returns the amount in base units, such as wei. */
  public BigInteger units() {
    return amount.units();
  }

  /** Returns the same amount, as the typed API takes it. */
  public Amount amount() {
    return amount;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Money money
        && chainId == money.chainId
        && token.equals(money.token)
        && amount.equals(money.amount);
  }

  @Override
  public int hashCode() {
    return Objects.hash(chainId, token, amount);
  }

  /** Returns it as people write it, such as {@code 1.5 ETH}. */
  @Override
  public String toString() {
    return unit.format(amount.units());
  }

  Denomination unit() {
    return unit;
  }

  Amount inAssetOf(Money other) {
    if (chainId != other.chainId || !token.equals(other.token)) {
      throw new IllegalArgumentException(
          "expected an amount of "
              + other.symbol()
              + " on chain "
              + other.chainId
              + ", not "
              + this);
    }
    return amount;
  }
}
