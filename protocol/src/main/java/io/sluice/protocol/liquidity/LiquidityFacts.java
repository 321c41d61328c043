package io.sluice.protocol.liquidity;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;

/**
 * All that the rules know of one asset.
 *
 * @param terms those of the whole asset
 * @param wallet what the hub's account holds of it
 * @param moves those that still {@linkplain Move#counts count}
 * @param leases those that have not ended
 */
public record LiquidityFacts(
    Instant now,
    LiquidityTerms terms,
    BigInteger wallet,
    List<OfChannel> channels,
    List<Move> moves,
    List<Lease> leases) {
  /**
   * One channel's.
   *
   * @param noDeposit whether one has lately failed, or the operator has barred payments here
   * @param withdrawalFailed lately, so that none is tried for a while
   */
  public record OfChannel(
      Position position,
      LoanTotal loans,
      LiquidityTerms terms,
      boolean noDeposit,
      boolean withdrawalFailed,
      RefusedWithdrawals refused) {}
}
