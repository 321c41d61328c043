package io.sluice.protocol.value;

/** One deployment of the ledger contract. */
public record LedgerId(long chainId, Address contract) {
  public LedgerId {
    if (chainId <= 0) {
      throw new IllegalArgumentException("a chain id must be positive");
    }
  }
}
