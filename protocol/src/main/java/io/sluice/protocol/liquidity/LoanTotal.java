package io.sluice.protocol.liquidity;

import java.math.BigInteger;

/** All that the hub has moved by itself into and out of one channel, in one asset. */
public record LoanTotal(BigInteger deposited, BigInteger withdrawn) {
  public static final LoanTotal NONE = new LoanTotal(BigInteger.ZERO, BigInteger.ZERO);

  public LoanTotal plus(Move made) {
    return made.isDeposit()
        ? new LoanTotal(deposited.add(made.amount()), withdrawn)
        : new LoanTotal(deposited, withdrawn.subtract(made.amount()));
  }
}
