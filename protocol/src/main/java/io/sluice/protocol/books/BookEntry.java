package io.sluice.protocol.books;

import java.math.BigInteger;

/** One positive amount that leaves one account and enters another, so it always balances. */
public record BookEntry(
    Occasion occasion, EntryKind kind, BookAccount from, BookAccount to, BigInteger amount) {

  /** What it adds to an account. */
  public BigInteger changeOf(BookAccount account) {
    return (to == account ? amount : BigInteger.ZERO)
        .subtract(from == account ? amount : BigInteger.ZERO);
  }
}
