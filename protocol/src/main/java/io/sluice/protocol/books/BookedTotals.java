package io.sluice.protocol.books;

import java.math.BigInteger;

/**
 * How much of the ledger's totals for the node's side of one channel and token is in the books.
 *
 * @param paidOut the share that the channel's end gave the node
 */
public record BookedTotals(BigInteger deposited, BigInteger withdrawn, BigInteger paidOut) {
  public static final BookedTotals NONE =
      new BookedTotals(BigInteger.ZERO, BigInteger.ZERO, BigInteger.ZERO);

  BookedTotals atLeast(BookedTotals other) {
    return new BookedTotals(
        deposited.max(other.deposited), withdrawn.max(other.withdrawn), paidOut.max(other.paidOut));
  }

  BigInteger net() {
    return deposited.subtract(withdrawn).subtract(paidOut);
  }
}
