package io.sluice.protocol.books;

import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Turns what moved off chain into entries. */
public final class PaymentEntries {
  private PaymentEntries() {}

  /**
   * The entries of an ended payment. A withdrawal has none here, since the ledger logs it.
   *
   * @param purpose {@link EntryKind#PAYMENT}, or the kind of a hub's fee that it pays
   */
  public static List<BookEntry> of(PaymentRecord payment, EntryKind purpose) {
    Occasion occasion = occasionOf(payment, payment.createdAt());
    List<BookEntry> entries = new ArrayList<>();
    BigInteger amount = payment.amount().units();
    PaymentRecord.Source source = payment.source();
    Occasion paying = source == null ? occasion : occasion.in(source.chainId(), source.asset());
    boolean isFee = purpose != EntryKind.PAYMENT;
    if (payment.result().status() != PaymentRecord.Status.SUCCEEDED) {
      bookPaidParts(entries, paying, payment);
    } else if (payment.direction() == PaymentRecord.Direction.RECEIVED) {
      occasion.book(
          entries,
          purpose,
          isFee ? BookAccount.FEES_EARNED : BookAccount.RECEIVED,
          BookAccount.CHANNELS,
          amount);
    } else if (source != null) {
      // An exchange's fees are part of its rate.
      paying.book(
          entries,
          EntryKind.PAYMENT,
          BookAccount.CHANNELS,
          BookAccount.SENT,
          source.amount().units());
    } else if (payment.kind() != PaymentRecord.Kind.WITHDRAWAL) {
      if (payment.kind() == PaymentRecord.Kind.REBALANCE) {
        occasion.book(
            entries, EntryKind.REBALANCE, BookAccount.CHANNELS, BookAccount.CHANNELS, amount);
      } else {
        occasion.book(
            entries,
            purpose,
            BookAccount.CHANNELS,
            isFee ? BookAccount.FEES_PAID : BookAccount.SENT,
            amount);
      }
      occasion.book(
          entries,
          EntryKind.ROUTING_FEE,
          BookAccount.CHANNELS,
          BookAccount.FEES_PAID,
          payment.fee().units());
    }
    return entries;
  }

  /** A payment can fail with some of its parts settled. */
  private static void bookPaidParts(
      List<BookEntry> entries, Occasion occasion, PaymentRecord payment) {
    for (PaymentRecord.Part part : payment.parts()) {
      if (part.status() != PaymentRecord.Status.SUCCEEDED) {
        continue;
      }
      BigInteger locked = part.locked().units();
      if (payment.direction() == PaymentRecord.Direction.RECEIVED) {
        occasion.book(
            entries, EntryKind.PAYMENT, BookAccount.RECEIVED, BookAccount.CHANNELS, locked);
      } else if (payment.kind() == PaymentRecord.Kind.REBALANCE) {
        occasion.book(
            entries,
            EntryKind.ROUTING_FEE,
            BookAccount.CHANNELS,
            BookAccount.FEES_PAID,
            locked.subtract(part.amount().units()));
      } else {
        occasion.book(entries, EntryKind.LOSS, BookAccount.CHANNELS, BookAccount.LOSSES, locked);
      }
    }
  }

  /** The entry of a rebalance that was paid out, and never came back. */
  public static List<BookEntry> ofUnreturned(PaymentRecord rebalance, Instant now) {
    List<BookEntry> entries = new ArrayList<>();
    occasionOf(rebalance, now)
        .book(
            entries,
            EntryKind.LOSS,
            BookAccount.CHANNELS,
            BookAccount.LOSSES,
            rebalance.amount().units());
    return entries;
  }

  private static Occasion occasionOf(PaymentRecord payment, Instant time) {
    return new Occasion(
        time,
        payment.chainId(),
        payment.asset(),
        payment.channel(),
        payment.counterparty(),
        null,
        payment.id().value());
  }

  /** The entry of a forward that this channel was to pay for. */
  public static List<BookEntry> of(Report.ForwardLost lost, ChannelState channel, Instant now) {
    List<BookEntry> entries = new ArrayList<>();
    new Occasion(
            now,
            lost.asset().ledger().chainId(),
            lost.asset().token(),
            channel.id(),
            channel.counterparty(),
            null,
            "unpaid forward")
        .book(
            entries,
            EntryKind.LOSS,
            BookAccount.CHANNELS,
            BookAccount.LOSSES,
            lost.amount().units());
    return entries;
  }

  /** The entries of forwards that came in on one occasion, and went on in this chain and token. */
  public static List<BookEntry> ofForwards(
      Occasion in, BigInteger received, long chainId, Address token, BigInteger forwarded) {
    List<BookEntry> entries = new ArrayList<>();
    Occasion out = in.in(chainId, token);
    if (out.equals(in)) {
      in.book(entries, EntryKind.FORWARD, BookAccount.CHANNELS, BookAccount.CHANNELS, forwarded);
      in.book(
          entries,
          EntryKind.FORWARDING_FEE,
          BookAccount.FEES_EARNED,
          BookAccount.CHANNELS,
          received.subtract(forwarded));
    } else {
      in.book(entries, EntryKind.EXCHANGE, BookAccount.EXCHANGED, BookAccount.CHANNELS, received);
      out.book(entries, EntryKind.EXCHANGE, BookAccount.CHANNELS, BookAccount.EXCHANGED, forwarded);
    }
    return entries;
  }
}
