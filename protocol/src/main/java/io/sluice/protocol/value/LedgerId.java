package io.sluice.protocol.value;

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
}
