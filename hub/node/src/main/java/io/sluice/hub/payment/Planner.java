package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Durations;
import io.sluice.hub.json.LockMeta;
import io.sluice.hub.peer.Messenger;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Kind;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.payment.Remainder;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.SealedMeta;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns what a user asks for into a payment and its next try. */
public final class Planner {
  private final LocalNode local;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final Routing routing;
  private final Messenger messenger;
  private final Settings settings;
  private final SecureRandom random = new SecureRandom();

  public Planner(
      LocalNode local,
      Chains chains,
      ChannelDirectory directory,
      Routing routing,
      Messenger messenger,
      Settings settings) {
    this.settings = settings;
    this.local = local;
    this.chains = chains;
    this.directory = directory;
    this.routing = routing;
    this.messenger = messenger;
  }

  /** The routes that a payment of this invoice would take now: one, or one for each part. */
  public CompletableFuture<List<Routing.Route>> quote(InvoiceOrder order) {
    return routing.find(
        requestFor(order, null), order.terms(), Remainder.allOf(order, null), /* toShow= */ true);
  }

  /** What the route's hubs call the asset that the payee gets, if they said so in its quote. */
  public Optional<Denomination> hubsNameFor(Routing.Route route) {
    return routing.hubsNameFor(route.path().stops());
  }

  public CompletableFuture<PaymentPlan> invoice(PaymentId id, InvoiceOrder order) {
    return tryInvoice(id, Kind.INVOICE, id, order, Remainder.allOf(order, null));
  }

  /** The way from this channel to an invoice of the node's own. */
  CompletableFuture<Routing.Route> circle(InvoiceOrder order, ChannelId from) {
    return routing
        .find(
            requestFor(order, from),
            order.terms(),
            Remainder.allOf(order, from),
            /* toShow= */ false)
        .thenApply(routes -> routes.get(0));
  }

  CompletableFuture<PaymentPlan> rebalance(PaymentId id, InvoiceOrder order, ChannelId from) {
    return tryInvoice(id, Kind.REBALANCE, id, order, Remainder.allOf(order, from));
  }

  /**
   * For a refund, and for an invoice whose hubs are slow to give their terms. Its channel is a
   * guess, and its fee 0.
   */
  PaymentPlan withoutRoute(PaymentId id, InvoiceOrder order) {
    RouteRequest request = requestFor(order, null);
    Asset from = order.limits().from();
    InvoiceTerms terms = order.terms();
    ChannelId channel =
        Stream.of(List.of(terms.payee()), terms.hubs(), directory.hubsOn(from.ledger().chainId()))
            .flatMap(List::stream)
            .flatMap(hub -> directory.bestFor(hub, from).stream())
            .findFirst()
            .orElseThrow(
                () ->
                    Reason.NO_ROUTE.exception(
                        "this node has no open channel to pay from, and nothing was sent"))
            .row()
            .id();
    LockPlan unknown = LockPlan.direct(Amount.ZERO, terms.expiry());
    return new PaymentPlan(
        pendingLock(
            id,
            order.refund() == null ? Kind.INVOICE : Kind.REFUND,
            request,
            channel,
            unknown,
            terms.memo(),
            lockTermsOf(order, unknown)),
        order,
        null,
        List.of());
  }

  /** The gate is asked once the payee of a refund has answered. */
  CompletableFuture<PaymentPlan> nextTry(OpenPayment open, RefundGate gate) {
    return open.payment().kind() == Kind.REFUND && open.stage() instanceof OpenPayment.Planning
        ? requireOnline(Objects.requireNonNull(open.order()).terms())
            .thenComposeAsync(online -> tryRefund(open, gate), local.scheduler())
        : tryAgain(open);
  }

  /** A hub would take a lock for a payee that is offline, and keep it for hours. */
  private CompletableFuture<?> requireOnline(InvoiceTerms terms) {
    return messenger
        .isOnline(terms.payee(), terms.hubs())
        .thenAccept(
            online -> {
              if (terms.hasExpired(chains.likelyNow(terms.asset().ledger(), local.now()))) {
                throw Reason.INVOICE_EXPIRED.exception(
                    "the refund could not be delivered for "
                        + RefundRules.LONGEST_WAIT.toDays()
                        + " days");
              }
              if (!online) {
                throw Reason.PEER_OFFLINE.exception(
                    terms.payee()
                        + " is offline or out of reach, and gets the refund once it is back");
              }
            });
  }

  private CompletableFuture<PaymentPlan> tryRefund(OpenPayment open, RefundGate gate) {
    if (!RefundRules.leavesAmountToPlan(open)) {
      return tryAgain(open);
    }
    gate.admit(open.id());
    return lessFee(open).thenCompose(amount -> tryAgain(RefundRules.delivering(open, amount)));
  }

  /** What a refund can deliver. The fee for less than the whole is no higher than that for it. */
  private CompletableFuture<Amount> lessFee(OpenPayment open) {
    Amount whole = open.payment().details().refunded();
    OpenPayment all = RefundRules.delivering(open, whole);
    InvoiceTerms terms = Objects.requireNonNull(all.order()).terms();
    InvoiceOrder anyFee =
        new InvoiceOrder(terms, new PayLimits(terms.asset(), null, Amount.MAX), null, null);
    Remainder rest = Remainder.of(all).unlimited();
    return routing
        .find(requestFor(anyFee, rest.channel()), terms, rest, /* toShow= */ true)
        .thenApply(
            routes -> {
              Amount locked =
                  routes.stream()
                      .map(route -> route.plan().amount())
                      .reduce(Amount.ZERO, Amount::plus);
              Amount fee = Amount.clamped(locked.units().subtract(whole.units()));
              if (!whole.exceeds(fee)) {
                throw Reason.FEE_TOO_HIGH.exception("the fee would take all of the refund");
              }
              return whole.minus(fee);
            });
  }

  private CompletableFuture<PaymentPlan> tryAgain(OpenPayment open) {
    PaymentRecord payment = open.payment();
    InvoiceOrder order = open.order();
    return order != null
        ? tryInvoice(open.id(), payment.kind(), open.nextAttempt(), order, Remainder.of(open))
        : CompletableFuture.completedFuture(
            PaymentPlan.withoutLock(
                payment,
                new Input.SendPayment(open.nextAttempt(), payment.asset(), payment.amount())));
  }

  void distrust(List<Stop> path) {
    routing.distrust(path);
  }

  void suspect(Shortage shortage, Asset asset) {
    routing.suspect(shortage, asset);
  }

  /**
   * A bare transfer has one try: its id names one lock.
   *
   * @param confidential whether the metadata holds anything of the user's, which no hub may read
   */
  public CompletableFuture<PaymentPlan> transfer(
      PaymentId id, RouteRequest request, LockHash hash, String meta, boolean confidential) {
    return routing
        .find(request)
        .thenCompose(
            route ->
                noteOf(request, hash, meta, confidential && !route.plan().route().isEmpty())
                    .thenApply(
                        note ->
                            new Input.SendLock(
                                id, request.limits().from().token(), hash, route.plan(), note))
                    .thenApply(
                        command ->
                            new PaymentPlan(
                                pendingLock(
                                    id,
                                    Kind.TRANSFER,
                                    request,
                                    route.channel(),
                                    route.plan(),
                                    "",
                                    new PaymentRecord.LockTerms(
                                        hash,
                                        route.plan().expiry(),
                                        meta,
                                        LockMeta.routingIdOf(meta))),
                                null,
                                command,
                                route.path().stops())));
  }

  public PaymentPlan direct(PaymentId id, ChannelId channel, Address asset, Amount amount) {
    ChannelRow row = directory.get(channel).row();
    return PaymentPlan.withoutLock(
        pending(id, Kind.DIRECT, row, row.counterparty(), asset, amount, Amount.ZERO),
        new Input.SendPayment(id, asset, amount));
  }

  public PaymentPlan withdrawal(ChannelId channel, Input.Withdraw command) {
    return PaymentPlan.withoutLock(
        pending(
            command.payment(),
            Kind.WITHDRAWAL,
            directory.get(channel).row(),
            command.recipient(),
            command.asset(),
            command.amount(),
            Objects.requireNonNullElse(command.fee(), Amount.ZERO)),
        command);
  }

  private CompletableFuture<LockNote> noteOf(
      RouteRequest request, LockHash hash, String meta, boolean seal) {
    return seal
        ? messenger
            .keys()
            .find(messenger.contactFor(request.payee().node(), request.hubs()))
            .thenApply(key -> SealedMeta.seal(meta, hash, key, random))
        : CompletableFuture.completedFuture(
            new LockNote(LockNote.Purpose.TRANSFER, List.of(), Bytes.EMPTY, meta));
  }

  /** The attempt is the id of the next try, if that is one lock. */
  private CompletableFuture<PaymentPlan> tryInvoice(
      PaymentId id, Kind kind, PaymentId attempt, InvoiceOrder order, Remainder rest) {
    RouteRequest request = requestFor(order, rest.channel());
    InvoiceTerms terms = order.terms();

    return routing
        .find(request, terms, rest, /* toShow= */ false)
        .thenApply(
            routes -> {
              Routing.Route first = routes.get(0);
              PaymentRecord payment =
                  pendingLock(
                      id,
                      kind,
                      request,
                      first.channel(),
                      first.plan(),
                      terms.memo(),
                      lockTermsOf(order, first.plan()));
              return first.plan().delivered().equals(terms.amount())
                  ? new PaymentPlan(
                      payment,
                      order,
                      lockOf(attempt, order, first, noteFor(order, null)),
                      first.path().stops())
                  : PaymentPlan.inParts(payment, order, partsOf(id, order, rest, routes));
            });
  }

  private List<PaymentPlan.PlannedPart> partsOf(
      PaymentId id, InvoiceOrder order, Remainder rest, List<Routing.Route> routes) {
    LockNote note = noteFor(order, Objects.requireNonNullElseGet(rest.tag(), () -> newTag(order)));
    List<PaymentPlan.PlannedPart> parts = new ArrayList<>();
    for (Routing.Route route : routes) {
      PaymentId attempt = OpenPayment.attempt(id, rest.tries() + parts.size() + 1);
      parts.add(
          new PaymentPlan.PlannedPart(
              route.channel(), lockOf(attempt, order, route, note), route.path().stops()));
    }
    return parts;
  }

  /** Our head may be behind the payee's, which would shorten the wait. */
  private PartTag newTag(InvoiceOrder order) {
    Instant now = Collections.max(List.of(local.now(), chains.now(order.limits().from().ledger())));
    return new PartTag(
        Bytes32.random(random), order.terms().amount(), now.plus(PartTag.USUAL_WAIT));
  }

  private LockNote noteFor(InvoiceOrder order, @Nullable PartTag tag) {
    return order.noteFor(
        tag, () -> chains.likelyNow(order.limits().from().ledger(), local.now()), random);
  }

  private static PaymentRecord.LockTerms lockTermsOf(InvoiceOrder order, LockPlan plan) {
    return new PaymentRecord.LockTerms(
        order.terms().hash(), plan.expiry(), "", null, null, order.details());
  }

  private static Input.SendLock lockOf(
      PaymentId attempt, InvoiceOrder order, Routing.Route route, LockNote note) {
    return new Input.SendLock(
        attempt, order.limits().from().token(), order.terms().hash(), route.plan(), note);
  }

  private RouteRequest requestFor(InvoiceOrder order, @Nullable ChannelId channel) {
    InvoiceTerms terms = order.terms();
    PayLimits limits = order.limits();
    chains.asset(limits.from());
    if (terms.hasExpired(chains.likelyNow(limits.from().ledger(), local.now()))) {
      throw new RefusedException(terms.expired());
    }
    // Only a rebalance names the channel of its first try.
    if (channel == null && terms.payee().equals(local.address())) {
      throw Reason.NO_ROUTE.exception("the invoice is this node's own");
    }
    return new RouteRequest(
        new Stop(terms.payee(), terms.asset()),
        terms.hubs(),
        terms.amount(),
        terms.margin(),
        limits,
        channel,
        null,
        terms.isHold() ? lockLifeFor(terms.hold(), limits.from()) : null);
  }

  /** The hold comes on top of the time that the route takes. */
  private Duration lockLifeFor(Duration hold, Asset from) {
    Duration most =
        Duration.ofSeconds(settings.get(Setting.MAX_HOLD_SECONDS, SettingTable.Scope.NODE));
    if (hold.compareTo(most) > 0) {
      throw Reason.EXPIRY_TOO_FAR.exception(
          "the payee may hold this payment for %s, and this node's maxHoldSeconds allows %s"
              .formatted(Durations.format(hold), Durations.format(most)));
    }
    ChainConfig chain = chains.get(from.ledger()).config();
    return chain.lockTime().plus(chain.timing().inclusion()).plus(hold);
  }

  private PaymentRecord pendingLock(
      PaymentId id,
      Kind kind,
      RouteRequest request,
      ChannelId channel,
      LockPlan plan,
      String memo,
      PaymentRecord.LockTerms lock) {
    Asset from = request.limits().from();
    Asset to = request.payee().asset();
    Amount locked = plan.amount();
    // A route may exchange there and back, and so cost less than it delivers.
    Amount fee =
        request.isExchange()
            ? Amount.ZERO
            : Amount.clamped(locked.units().subtract(request.amount().units()));
    return new PaymentRecord(
        id,
        PaymentRecord.Direction.SENT,
        kind,
        local.now(),
        to.ledger().chainId(),
        channel,
        request.payee().node(),
        to.token(),
        request.amount(),
        fee,
        memo,
        lock,
        request.isExchange()
            ? new PaymentRecord.Source(from.ledger().chainId(), from.token(), locked)
            : null,
        PaymentRecord.Result.PENDING);
  }

  private PaymentRecord pending(
      PaymentId id,
      Kind kind,
      ChannelRow channel,
      Address payee,
      Address asset,
      Amount amount,
      Amount fee) {
    return new PaymentRecord(
        id,
        PaymentRecord.Direction.SENT,
        kind,
        local.now(),
        channel.chainId(),
        channel.id(),
        payee,
        asset,
        amount,
        fee,
        "",
        null,
        null,
        PaymentRecord.Result.PENDING);
  }
}
