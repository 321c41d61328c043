package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.peer.Gossip;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves the node's own funds from one of its channels into another, off chain. That is one payment
 * to itself, round a circle of hubs, so both counterparties must forward.
 */
public final class Rebalancer {
  /** How many channels are asked about at once, of those that have the most. */
  private static final int MOST_SOURCES = 4;

  private static final Duration INVOICE_LIFE = Duration.ofHours(1);

  private final Chains chains;
  private final ChannelDirectory directory;
  private final Gossip gossip;
  private final ChannelHistory history;
  private final Planner planner;
  private final Payments payments;

  /**
   * A move of funds.
   *
   * @param amount what arrives in the second channel
   * @param fee the most that the hubs get on top; null for the usual limit
   */
  public record Circle(
      ChannelId from, ChannelId to, Address token, Amount amount, @Nullable Amount fee) {}

  public Rebalancer(
      Chains chains,
      ChannelDirectory directory,
      Gossip gossip,
      ChannelHistory history,
      Planner planner,
      Payments payments) {
    this.chains = chains;
    this.directory = directory;
    this.gossip = gossip;
    this.history = history;
    this.planner = planner;
    this.payments = payments;
  }

  /**
   * The cheapest circle that adds this much to our side of a channel, with the fee that its hubs
   * have quoted. Empty if there is none. It stores and moves nothing.
   *
   * @param mayGive whether a channel can spare the amount
   */
  public CompletableFuture<Optional<Circle>> cheapest(
      ChannelId to, Address token, Amount amount, Predicate<ChannelDirectory.Entry> mayGive) {
    return gossip
        .adverts()
        .thenCompose(
            adverts -> {
              ChannelDirectory.Entry target = directory.get(to);
              List<CompletableFuture<Optional<Circle>>> quoted =
                  sources(target, adverts, token, amount)
                      .filter(mayGive)
                      .limit(MOST_SOURCES)
                      .map(
                          from -> quote(new Circle(from.row().id(), to, token, amount, Amount.MAX)))
                      .toList();
              return CompletableFuture.allOf(quoted.toArray(CompletableFuture<?>[]::new))
                  .thenApply(
                      all ->
                          quoted.stream()
                              .flatMap(one -> one.join().stream())
                              .min(
                                  Comparator.comparing(
                                      circle -> Objects.requireNonNull(circle.fee()))));
            });
  }

  /**
   * Carries it out, once for each id. Gives the payment when it has ended, or as it stands when the
   * time is up. A refusal fails the future, and has moved nothing.
   */
  public CompletableFuture<PaymentRecord> run(PaymentId id, Circle circle, Duration patience) {
    return payments
        .findSent(id)
        .thenCompose(
            earlier ->
                earlier
                    .map(
                        found ->
                            payments.await(found.requireRepeat(isFor(found, circle)), patience))
                    .orElseGet(() -> start(id, circle, patience)));
  }

  /** Whether the second channel's party has settled this rebalance, or does so in time. */
  public CompletableFuture<Boolean> comesBack(PaymentRecord rebalance, Duration patience) {
    return history.invoices().isSettled(Objects.requireNonNull(rebalance.lock()).hash(), patience);
  }

  /** Below this the node would not enforce the lock that comes back. */
  public Amount revealCost(Asset asset) {
    return chains.asset(asset).rules().revealCost(chains.get(asset.ledger()).view().gas());
  }

  private CompletableFuture<PaymentRecord> start(PaymentId id, Circle circle, Duration patience) {
    InvoiceState invoice = invoiceFor(circle);
    return planner
        .rebalance(id, orderFor(invoice, circle), circle.from())
        .thenCompose(plan -> history.store().issue(invoice).thenApply(stored -> plan))
        .thenCompose(plan -> payments.pay(plan, null, patience));
  }

  /** Only a hub leads anywhere. The target's own counterparty need not advertise. */
  private Stream<ChannelDirectory.Entry> sources(
      ChannelDirectory.Entry target, List<Advert> adverts, Address token, Amount amount) {
    if (amount.exceeds(target.theirs(token))) {
      return Stream.empty();
    }
    return Stream.concat(adverts.stream().map(Advert::hub), Stream.of(target.row().counterparty()))
        .distinct()
        .flatMap(hub -> directory.with(hub).stream())
        .filter(
            entry ->
                entry.is(ChannelStatus.OPEN)
                    && entry.row().chainId() == target.row().chainId()
                    && !entry.row().id().equals(target.row().id())
                    && !amount.exceeds(entry.available(token)))
        .sorted(
            Comparator.comparing((ChannelDirectory.Entry entry) -> entry.available(token))
                .reversed());
  }

  private CompletableFuture<Optional<Circle>> quote(Circle circle) {
    return CompletableFuture.completedFuture(circle)
        .thenCompose(same -> planner.circle(orderFor(invoiceFor(circle), circle), circle.from()))
        .handle(
            (route, error) -> {
              if (error != null && RefusedException.in(error).isEmpty()) {
                throw new CompletionException(error);
              }
              return Optional.ofNullable(route)
                  .filter(Routing.Route::ready)
                  .map(
                      found ->
                          Amount.clamped(
                              found.plan().amount().units().subtract(circle.amount().units())))
                  .map(
                      fee ->
                          new Circle(
                              circle.from(), circle.to(), circle.token(), circle.amount(), fee));
            });
  }

  private InvoiceState invoiceFor(Circle circle) {
    ChannelRow from = directory.get(circle.from()).row();
    ChannelDirectory.Entry to = directory.get(circle.to());
    if (from.id().equals(circle.to()) || from.chainId() != to.row().chainId()) {
      throw Reason.NO_ROUTE.exception("a rebalance needs two different channels on one chain");
    }
    for (ChannelDirectory.Entry end : List.of(directory.get(circle.from()), to)) {
      if (!end.mayBeOpen()) {
        throw Reason.CHANNEL_NOT_OPEN.exception(
            "the channel " + end.row().id() + " is " + end.status());
      }
    }
    Asset asset = new Asset(chains.get(from.chainId()).config().ledger(), circle.token());
    return history
        .invoices()
        .forRebalance(asset, circle.amount(), to.row(), memoFor(circle.to()), INVOICE_LIFE);
  }

  private static InvoiceOrder orderFor(InvoiceState invoice, Circle circle) {
    return new InvoiceOrder(
        invoice.invoice(), new PayLimits(invoice.invoice().terms().asset(), circle.fee(), null));
  }

  private static boolean isFor(PaymentRecord payment, Circle circle) {
    return payment.kind() == PaymentRecord.Kind.REBALANCE
        && payment.channel().equals(circle.from())
        && payment.memo().equals(memoFor(circle.to()))
        && payment.asset().equals(circle.token())
        && payment.amount().equals(circle.amount());
  }

  private static String memoFor(ChannelId to) {
    return "Into channel " + to;
  }
}
