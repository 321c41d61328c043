package io.sluice.hub.chain.transaction;

import io.sluice.hub.chain.rpc.Block;
import java.math.BigInteger;

/** What a transaction offers for each unit of gas, in wei. */
public record Fees(BigInteger tip, BigInteger max) {
  /** Bounds what a provider can make the node give away by suggesting a tip. */
  private static final BigInteger MAX_SUGGESTED_TIP = BigInteger.valueOf(100_000_000_000L);

  /**
   * Offers this many times the usual tip, and still counts if the base fee doubles. The usual tip
   * is at least a 32nd of the base fee, so that a multiple of it means something.
   */
  public static Fees market(Block head, BigInteger suggestedTip, int tipMultiple) {
    BigInteger tip =
        suggestedTip
            .min(MAX_SUGGESTED_TIP.max(head.baseFee()))
            .max(head.baseFee().shiftRight(5).add(BigInteger.ONE))
            .multiply(BigInteger.valueOf(tipMultiple));
    return new Fees(tip, head.baseFee().shiftLeft(1).add(tip));
  }

  /** The least that nodes take as a replacement: they ask a tenth more, or an eighth. */
  public Fees raised() {
    return new Fees(raise(tip), raise(max));
  }

  public Fees atLeast(Fees other) {
    return new Fees(tip.max(other.tip), max.max(other.max));
  }

  public Fees cappedAt(BigInteger price) {
    return new Fees(tip.min(price), max.min(price));
  }

  public boolean covers(Fees other) {
    return tip.compareTo(other.tip) >= 0 && max.compareTo(other.max) >= 0;
  }

  public BigInteger maxCost(long gas) {
    return max.multiply(BigInteger.valueOf(gas));
  }

  private static BigInteger raise(BigInteger price) {
    return price.add(price.shiftRight(3)).add(BigInteger.ONE);
  }
}
