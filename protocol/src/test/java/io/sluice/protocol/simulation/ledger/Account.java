package io.sluice.protocol.simulation.ledger;

import java.math.BigInteger;

/**
 * What one channel has taken in and let out of one asset, as in Accounts.sol. Alice has index 0.
 */
final class Account {
  final BigInteger[] deposited = {BigInteger.ZERO, BigInteger.ZERO};
  final BigInteger[] withdrawn = {BigInteger.ZERO, BigInteger.ZERO};
  boolean paidOut;

  BigInteger holdings() {
    return deposited[0].add(deposited[1]).subtract(withdrawn[0]).subtract(withdrawn[1]);
  }

  BigInteger aliceShare(BigInteger aliceGave, BigInteger bobGave) {
    return deposited[0]
        .add(bobGave)
        .subtract(withdrawn[0])
        .subtract(aliceGave)
        .max(BigInteger.ZERO)
        .min(holdings());
  }
}
