package io.sluice.protocol.books;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/**
 * A log whose entries depend on the rest of its transaction.
 *
 * @param amount what was deposited to the node's side
 * @param feesTo where the node's fees arrive in this channel
 */
public record ReceiptCheck(
    long logNumber, Subject subject, Occasion occasion, BigInteger amount, BookAccount feesTo) {

  /** The names are stored. */
  public enum Subject {
    OWN_DEPOSIT,
    THEIR_DEPOSIT,
    /** The other party asked for it, and may have paid the hub to submit it. */
    THEIR_CLOSE
  }

  /**
   * What a transaction shows about one of its logs.
   *
   * @param fromWallet what the node's wallet paid towards a deposit, its fee included
   * @param fee what a deposit address paid to the other party
   */
  public record Finding(boolean sentByNode, BigInteger fromWallet, BigInteger fee) {}

  /** All the entries of a deposit. */
  public List<BookEntry> depositEntries(Finding found) {
    List<BookEntry> entries = new ArrayList<>();
    BigInteger left = found.fromWallet();
    if (subject == Subject.THEIR_DEPOSIT) {
      occasion.book(entries, EntryKind.DEPOSIT_FEE, BookAccount.FEES_EARNED, feesTo, found.fee());
      occasion.book(entries, EntryKind.SEND, BookAccount.WALLET, BookAccount.OUTSIDE, left);
      return entries;
    }
    left = pay(entries, EntryKind.DEPOSIT_FEE, BookAccount.FEES_PAID, found.fee(), left);
    left = pay(entries, EntryKind.DEPOSIT, BookAccount.CHANNELS, amount, left);
    // A token may keep a part of each transfer.
    occasion.book(entries, EntryKind.LOSS, BookAccount.WALLET, BookAccount.LOSSES, left);
    return entries;
  }

  /** Takes it from the wallet as far as that has paid, and gives what is left of that. */
  private BigInteger pay(
      List<BookEntry> entries, EntryKind kind, BookAccount to, BigInteger due, BigInteger paid) {
    BigInteger own = due.min(paid);
    occasion.book(entries, kind, BookAccount.WALLET, to, own);
    occasion.book(entries, kind, BookAccount.OUTSIDE, to, due.subtract(own));
    return paid.subtract(own);
  }
}
