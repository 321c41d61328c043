package io.sluice.hub.payment;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.ChannelDirectory.Entry;
import io.sluice.hub.channel.ChannelServices;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.config.Denomination;
import io.sluice.hub.peer.Quotes;
import io.sluice.persistence.history.Payment;
import io.sluice.persistence.history.Payment.Kind;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.Invoice;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a user asks for into an order: chooses the channel, and learns the fee and the expiry.
 */
public final class Planner {
  /** Unless the payer says otherwise, a hub may charge at most 1%, rounded up. */
  private static final FeeTerms DEFAULT_MAX_FEE = new FeeTerms(Amount.ZERO, 10_000);

  private final ChannelServices services;
  private final Channels channels;
  private final Quotes quotes;

  /**
   * A bare transfer.
   *
   * @param recipient the channel's counterparty, or a node behind it
   * @param expiry that of the recipient's lock; null for as late as the settings and {@code life}
   *     allow
   */
  public record Transfer(
      Address recipient,
      Address asset,
      Amount amount,
      LockHash hash,
      @Nullable Instant expiry,
      @Nullable Duration life,
      String meta,
      @Nullable Amount maxFee) {}

  public Planner(ChannelServices services, Channels channels, Quotes quotes) {
    this.services = services;
    this.channels = channels;
    this.quotes = quotes;
  }

  public CompletableFuture<Order> invoice(PaymentId id, Invoice invoice, @Nullable Amount maxFee) {
    InvoiceTerms terms = invoice.terms();
    services.chains().asset(terms.asset());
    if (invoice.hasExpired(services.chains().now(terms.asset().ledger()))) {
      throw new RefusedException(invoice.expired());
    }
    if (terms.payee().equals(services.signer().address())) {
      throw Reason.NO_ROUTE.exception("the invoice is this node's own");
    }
    // The payee itself comes first, as it costs no fee; but a channel that lacks the funds comes
    // last.
    List<Entry> candidates =
        Stream.concat(Stream.of(terms.payee()), terms.hubs().stream())
            .distinct()
            .flatMap(node -> channels.directory().bestFor(node, terms.asset()).stream())
            .sorted(
                Comparator.comparing(
                    entry -> terms.amount().exceeds(entry.available(terms.asset().token()))))
            .toList();
    if (candidates.isEmpty()) {
      throw Reason.NO_ROUTE.exception(
          "this node has no open channel with "
              + terms.payee()
              + " or with one of its hubs "
              + terms.hubs());
    }
    CompletableFuture<Order> order = invoiceThrough(candidates.get(0), id, terms, maxFee);
    for (Entry next : candidates.subList(1, candidates.size())) {
      order =
          order.exceptionallyCompose(
              first ->
                  invoiceThrough(next, id, terms, maxFee)
                      .exceptionallyCompose(later -> CompletableFuture.failedFuture(first)));
    }
    return order;
  }

  public CompletableFuture<Order> transfer(PaymentId id, ChannelState channel, Transfer transfer) {
    Asset asset = new Asset(channel.params().ledger(), transfer.asset());
    services.chains().asset(asset);
    LockNote note =
        new LockNote(LockNote.Purpose.TRANSFER, List.of(), Bytes.EMPTY, transfer.meta());
    Instant now = services.chains().now(asset.ledger());
    Instant expiry = transfer.expiry();
    Duration longest = LockPlan.longestLife(channel.params().disputeTimeout());
    Duration life =
        expiry != null
            ? longest
            : Collections.min(
                List.of(longest, Objects.requireNonNullElse(transfer.life(), lockTime(asset))));
    return plan(
            channel.counterparty(),
            transfer.recipient(),
            asset,
            transfer.amount(),
            now.plus(life),
            transfer.maxFee())
        .thenApply(plan -> expiry == null ? plan : plan.endingAt(expiry))
        .thenApply(
            plan -> {
              requireTimeLeft(
                  plan, now, services.chains().get(asset.ledger()).config().timing().margin());
              return lockOrder(
                  id,
                  Kind.TRANSFER,
                  channel.id(),
                  transfer.recipient(),
                  asset,
                  transfer.amount(),
                  "",
                  new Input.SendLock(id, asset.token(), transfer.hash(), plan, note));
            });
  }

  public Order direct(PaymentId id, ChannelId channel, Address asset, Amount amount) {
    ChannelRow row = channels.directory().get(channel).row();
    return new Order(
        pending(id, Kind.DIRECT, channel, row.counterparty(), asset, amount, Amount.ZERO, "", null),
        new Input.SendPayment(id, asset, amount));
  }

  public Order withdrawal(ChannelId channel, Input.Withdraw command) {
    Amount fee = Objects.requireNonNullElse(command.fee(), Amount.ZERO);
    return new Order(
        pending(
            command.payment(),
            Kind.WITHDRAWAL,
            channel,
            command.recipient(),
            command.asset(),
            command.amount(),
            fee,
            "",
            null),
        command);
  }

  private CompletableFuture<Order> invoiceThrough(
      Entry entry, PaymentId id, InvoiceTerms terms, @Nullable Amount maxFee) {
    Asset asset = terms.asset();
    ChannelDirectory.Summary summary = entry.summary();
    CompletableFuture<Duration> disputeTimeout =
        summary != null
            ? CompletableFuture.completedFuture(summary.disputeTimeout())
            : channels.state(entry.row().id()).thenApply(state -> state.params().disputeTimeout());
    LockNote note = new LockNote(LockNote.Purpose.INVOICE, List.of(), terms.payeeData(), "");
    return disputeTimeout
        .thenCompose(
            timeout -> {
              Duration life =
                  Collections.min(List.of(lockTime(asset), LockPlan.longestLife(timeout)));
              return plan(
                  entry.row().counterparty(),
                  terms.payee(),
                  asset,
                  terms.amount(),
                  services.chains().now(asset.ledger()).plus(life),
                  maxFee);
            })
        .thenApply(
            plan -> {
              requireTimeLeft(plan, services.chains().now(asset.ledger()), terms.margin());
              return lockOrder(
                  id,
                  Kind.INVOICE,
                  entry.row().id(),
                  terms.payee(),
                  asset,
                  terms.amount(),
                  terms.memo(),
                  new Input.SendLock(id, asset.token(), terms.hash(), plan, note));
            });
  }

  private CompletableFuture<LockPlan> plan(
      Address counterparty,
      Address payee,
      Asset asset,
      Amount amount,
      Instant latestExpiry,
      @Nullable Amount maxFee) {
    if (payee.equals(counterparty)) {
      return CompletableFuture.completedFuture(LockPlan.direct(amount, latestExpiry));
    }
    return quotes
        .ask(counterparty, payee, asset)
        .thenApply(
            terms -> {
              LockPlan plan =
                  LockPlan.through(
                      terms,
                      payee,
                      asset,
                      amount,
                      services.chains().now(asset.ledger()),
                      latestExpiry);
              Amount fee = plan.amount().minus(amount);
              Amount limit =
                  maxFee != null
                      ? maxFee
                      : DEFAULT_MAX_FEE.gross(amount).orElse(Amount.MAX).minus(amount);
              if (fee.exceeds(limit)) {
                Denomination unit = services.chains().asset(asset).denomination();
                throw Reason.FEE_TOO_HIGH.exception(
                    "the hub's fee of "
                        + unit.format(fee.units())
                        + " is above the limit of "
                        + unit.format(limit.units()));
              }
              return plan;
            });
  }

  private Duration lockTime(Asset asset) {
    return services.chains().get(asset.ledger()).config().lockTime();
  }

  private static void requireTimeLeft(LockPlan plan, Instant now, Duration margin) {
    if (!plan.payeeExpiry().isAfter(now.plus(margin))) {
      throw Reason.EXPIRY_TOO_SOON.exception(
          "the lock would reach the payee with %d seconds left, and it needs more than %d"
              .formatted(
                  Duration.between(now, plan.payeeExpiry()).toSeconds(), margin.toSeconds()));
    }
  }

  private Order lockOrder(
      PaymentId id,
      Kind kind,
      ChannelId channel,
      Address payee,
      Asset asset,
      Amount amount,
      String memo,
      Input.SendLock command) {
    Payment.LockTerms lock = Meta.termsOf(command.hash(), command.plan().expiry(), command.note());
    return new Order(
        pending(
            id,
            kind,
            channel,
            payee,
            asset.token(),
            amount,
            command.plan().amount().minus(amount),
            memo,
            lock),
        command);
  }

  private Payment pending(
      PaymentId id,
      Kind kind,
      ChannelId channel,
      Address payee,
      Address asset,
      Amount amount,
      Amount fee,
      String memo,
      Payment.@Nullable LockTerms lock) {
    long chainId = channels.directory().get(channel).row().chainId();
    return new Payment(
        id,
        Payment.Direction.SENT,
        kind,
        services.clock().instant(),
        chainId,
        channel,
        payee,
        asset,
        amount,
        fee,
        memo,
        lock,
        Payment.Result.PENDING);
  }
}
