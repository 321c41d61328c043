package io.sluice.protocol.payment;

import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Splitter;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the next plan for an invoice must deliver, and within what bounds.
 *
 * @param mostToLock what the parts that are alive leave of the payer's limit
 * @param tries how many attempt numbers are used
 * @param channel the one to pay from; null for any
 * @param tag that of the parts that are alive; null if there are none
 */
public record Remainder(
    Amount amount,
    Amount mostToLock,
    int tries,
    List<Splitter.Load> alive,
    Set<Paths.Edge> avoided,
    List<Shortage> shortages,
    @Nullable ChannelId channel,
    @Nullable PartTag tag) {
  /** For the first try. */
  public static Remainder allOf(InvoiceOrder order, @Nullable ChannelId channel) {
    return new Remainder(
        order.terms().amount(),
        order.mostToLock(),
        0,
        List.of(),
        Set.of(),
        List.of(),
        channel,
        null);
  }

  /** A part that its channel never got is planned first, and by itself. */
  public static Remainder of(OpenPayment open) {
    Amount amount = open.payment().amount();
    BigInteger most = Objects.requireNonNull(open.order()).mostToLock().units();
    List<Splitter.Load> alive = List.of();
    PartTag tag = null;
    if (open.stage() instanceof OpenPayment.InParts parts) {
      List<PaymentRecord.Part> sent = open.payment().parts();
      amount =
          parts.lost().isEmpty()
              ? amount.minus(PaymentRecord.Part.sum(sent, PaymentRecord.Part::amount))
              : parts.lost().get(0).amount();
      most = most.subtract(PaymentRecord.Part.sum(sent, PaymentRecord.Part::locked).units());
      alive = loadsOf(parts.alive());
      tag = alive.isEmpty() ? null : parts.tag();
    }
    return new Remainder(
        amount,
        Amount.clamped(most),
        open.tries(),
        alive,
        open.avoided(),
        open.shortages(),
        open.requiredChannel().orElse(null),
        tag);
  }

  /** The same, if these links are short too. */
  public Remainder suspecting(List<Shortage> more) {
    return new Remainder(
        amount,
        mostToLock,
        tries,
        alive,
        avoided,
        Stream.concat(shortages.stream(), more.stream()).toList(),
        channel,
        tag);
  }

  /** The same, at any price. */
  public Remainder unlimited() {
    return new Remainder(amount, Amount.MAX, tries, alive, avoided, shortages, channel, tag);
  }

  /** The links that cannot take it in one lock. */
  public Set<Paths.Edge> avoidedOrShort() {
    return shortages.isEmpty()
        ? avoided
        : Stream.concat(avoided.stream(), shortages.stream().map(Shortage::edge))
            .collect(Collectors.toUnmodifiableSet());
  }

  public Splitter.Task toSplit(InvoiceTerms terms) {
    return new Splitter.Task(amount, mostToLock, alive, shortages, terms.hubs());
  }

  static List<Splitter.Load> loadsOf(List<OpenPayment.LivePart> parts) {
    return parts.stream()
        .map(live -> new Splitter.Load(live.path(), live.part().amount()))
        .toList();
  }
}
