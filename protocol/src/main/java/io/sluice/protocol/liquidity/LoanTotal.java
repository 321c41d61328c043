package io.sluice.protocol.liquidity;

import java.math.BigInteger;

/** All that the hub has moved by itself into and out of one channel, in one asset. */
public record LoanTotal(BigInteger deposited, BigInteger withdrawn) {
  public static final LoanTotal NONE = new LoanTotal(BigInteger.ZERO, BigInteger.ZERO);

  /** As if the operator had moved nothing by hand. */
  public static LoanTotal allOf(Position position) {
    Funds funds = position.funds();
    return new LoanTotal(
        funds.deposited(), Units.less(funds.withdrawn(), position.earningsTaken()));
  }

  public LoanTotal plus(Move made) {
    return made.isDeposit()
        ? new LoanTotal(deposited.add(made.amount()), withdrawn)
        : new LoanTotal(deposited, withdrawn.subtract(made.amount()));
  }
}
