package io.sluice.protocol.value;

import org.jspecify.annotations.Nullable;

/** One deployment of the ledger contract. */
public record LedgerId(long chainId, Address contract) {
  public LedgerId {
    if (chainId <= 0) {
      throw new IllegalArgumentException("a chain id must be positive");
    }
  }

  /** False for the two addresses where a payout would be lost for certain. */
  public boolean canPay(Address recipient) {
    return !recipient.isZero() && !recipient.equals(contract);
  }

  // Written out: a record's own goes through method handles, and this one is on every payment's
  // path.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LedgerId that
        && chainId == that.chainId
        && contract.equals(that.contract);
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(chainId) + contract.hashCode();
  }
}
