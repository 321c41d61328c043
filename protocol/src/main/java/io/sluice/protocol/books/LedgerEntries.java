package io.sluice.protocol.books;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Closing;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the ledger's logs into entries. A channel's logs give totals, and entries differences. */
public record LedgerEntries(ChannelState channel, boolean hub, Instant now) {

  /** The entries of one log, and the totals after them. */
  public record Booking(
      List<BookEntry> entries, BookedTotals totals, @Nullable ReceiptCheck check) {}

  /** For the node's own wallet. A failed transfer counts as arriving, and then as kept back. */
  public static List<BookEntry> ofCredit(LedgerMove.OfCredit move, long chainId, Instant now) {
    List<BookEntry> entries = new ArrayList<>();
    if (move instanceof LedgerMove.Credit credit) {
      new Occasion(now, chainId, move.token(), null, null, credit.transaction(), "")
          .book(
              entries, EntryKind.CREDIT, BookAccount.WALLET, BookAccount.CREDITS, credit.amount());
    } else if (move instanceof LedgerMove.Claim claim) {
      BookAccount to =
          claim.recipient().equals(claim.owner()) ? BookAccount.WALLET : BookAccount.OUTSIDE;
      new Occasion(now, chainId, move.token(), null, claim.recipient(), claim.transaction(), "")
          .book(entries, EntryKind.CLAIM, BookAccount.CREDITS, to, claim.amount());
    }
    return entries;
  }

  /**
   * Books in one sum what the channel knows and no log has told the books.
   *
   * @param coming logs that are about to be booked, and that the channel may know already
   */
  public Booking opening(Address token, BookedTotals booked, List<LedgerMove.InChannel> coming) {
    OnChain known = channel.onChain();
    BigInteger deposited = known.deposited(channel.self(), token).units();
    BigInteger withdrawn = known.withdrawn(channel.self(), token).units();
    ChainEvent.PaidOut paid = known.payouts().get(token);
    BigInteger paidOut = paid == null ? BigInteger.ZERO : shareOf(paid);
    for (LedgerMove.InChannel move : coming) {
      if (move.token().equals(token) && known.after(move.event()).equals(known)) {
        if (move instanceof LedgerMove.Deposit deposit && isOwn(deposit.event().party())) {
          deposited = BigInteger.ZERO;
        } else if (move instanceof LedgerMove.Withdrawal taken && isOwn(taken.event().party())) {
          withdrawn = BigInteger.ZERO;
        } else if (move instanceof LedgerMove.Payout) {
          paidOut = BigInteger.ZERO;
        }
      }
    }
    BookedTotals totals = booked.atLeast(new BookedTotals(deposited, withdrawn, paidOut));
    List<BookEntry> entries = new ArrayList<>();
    occasion(token, channel.counterparty(), null)
        .book(
            entries,
            EntryKind.OPENING,
            BookAccount.UNRECORDED,
            BookAccount.CHANNELS,
            totals.net().subtract(booked.net()));
    return new Booking(entries, totals, null);
  }

  /**
   * Books one log.
   *
   * @param dispute the newest one before it, if any
   */
  public Booking of(
      LedgerMove.InChannel move, BookedTotals booked, ChainEvent.@Nullable Disputed dispute) {
    if (move instanceof LedgerMove.Deposit deposit) {
      return ofDeposit(deposit, booked);
    } else if (move instanceof LedgerMove.Withdrawal taken) {
      return ofWithdrawal(taken, booked);
    } else if (move instanceof LedgerMove.Payout payout) {
      return ofPayout(payout, booked, dispute);
    }
    throw MissingCase.of(LedgerMove.InChannel.class, move);
  }

  /** It counts as another's until its receipt says otherwise. */
  private Booking ofDeposit(LedgerMove.Deposit deposit, BookedTotals booked) {
    Occasion occasion = occasion(deposit.token(), channel.counterparty(), deposit.transaction());
    List<BookEntry> entries = new ArrayList<>();
    if (!isOwn(deposit.event().party())) {
      return new Booking(
          entries, booked, checkOnHub(deposit, ReceiptCheck.Subject.THEIR_DEPOSIT, occasion));
    }
    BookedTotals totals =
        booked.atLeast(
            new BookedTotals(deposit.event().total().units(), BigInteger.ZERO, BigInteger.ZERO));
    BigInteger added = totals.deposited().subtract(booked.deposited());
    occasion.book(entries, EntryKind.DEPOSIT, BookAccount.OUTSIDE, BookAccount.CHANNELS, added);
    ReceiptCheck check =
        new ReceiptCheck(
            deposit.number(),
            ReceiptCheck.Subject.OWN_DEPOSIT,
            occasion,
            added,
            accountOf(payout()));
    return new Booking(entries, totals, added.signum() > 0 ? check : null);
  }

  private Booking ofWithdrawal(LedgerMove.Withdrawal taken, BookedTotals booked) {
    Bytes32 transaction = taken.event().transaction();
    Occasion withOther = occasion(taken.token(), channel.counterparty(), transaction);
    BigInteger fee = taken.fee().units();
    List<BookEntry> entries = new ArrayList<>();
    if (!isOwn(taken.event().party())) {
      withOther.book(
          entries, EntryKind.WITHDRAWAL_FEE, BookAccount.FEES_EARNED, accountOf(payout()), fee);
      return new Booking(entries, booked, null);
    }
    BookedTotals totals =
        booked.atLeast(
            new BookedTotals(BigInteger.ZERO, taken.event().total().units(), BigInteger.ZERO));
    BigInteger added = totals.withdrawn().subtract(booked.withdrawn());
    if (added.signum() > 0) {
      occasion(taken.token(), taken.recipient(), transaction)
          .book(
              entries,
              EntryKind.WITHDRAWAL,
              BookAccount.CHANNELS,
              accountOf(taken.recipient()),
              added.subtract(fee));
      withOther.book(
          entries, EntryKind.WITHDRAWAL_FEE, BookAccount.CHANNELS, BookAccount.FEES_PAID, fee);
    }
    return new Booking(entries, totals, null);
  }

  private Booking ofPayout(
      LedgerMove.Payout paid, BookedTotals booked, ChainEvent.@Nullable Disputed dispute) {
    boolean disputed = dispute != null;
    BigInteger share = shareOf(paid.event());
    List<BookEntry> entries = new ArrayList<>();
    if (booked.paidOut().signum() > 0) {
      return new Booking(entries, booked, null);
    }
    occasion(paid.token(), payout(), paid.event().transaction())
        .book(
            entries,
            disputed ? EntryKind.DISPUTE : EntryKind.CLOSE,
            BookAccount.CHANNELS,
            accountOf(payout()),
            share);
    Occasion withOther = occasion(paid.token(), channel.counterparty(), paid.event().transaction());
    BigInteger missing = shortfall(paid.token(), booked, share, dispute);
    if (channel.lifecycle().frozen()) {
      withOther.book(
          entries, EntryKind.LOST_HISTORY, BookAccount.CHANNELS, BookAccount.UNRECORDED, missing);
    } else {
      withOther.book(entries, EntryKind.LOSS, BookAccount.CHANNELS, BookAccount.LOSSES, missing);
    }
    Closing closing = channel.lifecycle().closing();
    return new Booking(
        entries,
        booked.atLeast(new BookedTotals(BigInteger.ZERO, BigInteger.ZERO, share)),
        !disputed && closing != null && !closing.askedHere()
            ? checkOnHub(paid, ReceiptCheck.Subject.THEIR_CLOSE, withOther)
            : null);
  }

  /**
   * By how much the share is less than the newest halves allow, or more if negative. Their locks,
   * and an update that only a dispute has decided, end as payments with entries of their own.
   */
  private BigInteger shortfall(
      Address token, BookedTotals booked, BigInteger share, ChainEvent.@Nullable Disputed dispute) {
    Half ours = channel.outgoing().base().half();
    Half theirs = channel.incoming().half().half();

    Half held = dispute == null ? ours : dispute.halfOf(channel.self());
    BigInteger before = booked.net().add(theirs.total(token).paid().units());
    BigInteger least = before.subtract(mostGiven(ours, token).max(mostGiven(held, token)));
    BigInteger most =
        before.add(theirs.locked(token).units()).subtract(ours.total(token).paid().units());
    return share.max(least).min(most).subtract(share);
  }

  private static BigInteger mostGiven(Half half, Address token) {
    return half.total(token).paid().units().add(half.locked(token).units());
  }

  /** Only a hub is paid for submitting. */
  private @Nullable ReceiptCheck checkOnHub(
      LedgerMove move, ReceiptCheck.Subject subject, Occasion occasion) {
    return hub
        ? new ReceiptCheck(move.number(), subject, occasion, BigInteger.ZERO, accountOf(payout()))
        : null;
  }

  private BigInteger shareOf(ChainEvent.PaidOut paid) {
    return (channel.params().isAlice(channel.self()) ? paid.toAlice() : paid.toBob()).units();
  }

  private Address payout() {
    ChannelParams params = channel.params();
    return (params.isAlice(channel.self()) ? params.alice() : params.bob()).payout();
  }

  private boolean isOwn(Address party) {
    return party.equals(channel.self());
  }

  private BookAccount accountOf(Address recipient) {
    return isOwn(recipient) ? BookAccount.WALLET : BookAccount.OUTSIDE;
  }

  private Occasion occasion(Address token, Address party, @Nullable Bytes32 transaction) {
    return new Occasion(
        now, channel.params().ledger().chainId(), token, channel.id(), party, transaction, "");
  }
}
