package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.json.LockMeta;
import io.sluice.hub.peer.Messenger;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Kind;
import io.sluice.protocol.payment.SpendLimits;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.SealedMeta;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.security.SecureRandom;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns what a user asks for into an order. */
public final class Planner {
  static final int MAX_TRIES = 4;

  private final LocalNode local;
  private final Chains chains;
  private final ChannelDirectory directory;
  private final Routing routing;
  private final Messenger messenger;
  private final SecureRandom random = new SecureRandom();

  public Planner(
      LocalNode local,
      Chains chains,
      ChannelDirectory directory,
      Routing routing,
      Messenger messenger) {
    this.local = local;
    this.chains = chains;
    this.directory = directory;
    this.routing = routing;
    this.messenger = messenger;
  }

  /** The route that a payment of this invoice would take now. */
  public CompletableFuture<Routing.Route> quote(SignedInvoice invoice, SpendLimits limits) {
    return routing.show(requestFor(invoice, limits));
  }

  public CompletableFuture<Order> invoice(PaymentId id, SignedInvoice invoice, SpendLimits limits) {
    return tryInvoice(id, invoice, limits, Set.of(), 1);
  }

  /**
   * A bare transfer has one try: its id names one lock.
   *
   * @param confidential whether the metadata holds anything of the user's, which no hub may read
   */
  public CompletableFuture<Order> transfer(
      PaymentId id, RouteRequest request, LockHash hash, String meta, boolean confidential) {
    return routing
        .find(request, Set.of())
        .thenCompose(
            route ->
                noteOf(request, hash, meta, confidential && !route.plan().route().isEmpty())
                    .thenApply(
                        note ->
                            new Input.SendLock(
                                id, request.limits().from().token(), hash, route.plan(), note))
                    .thenApply(
                        command ->
                            new Order(
                                pendingLock(id, Kind.TRANSFER, request, route, "", hash, meta),
                                command)));
  }

  public Order direct(PaymentId id, ChannelId channel, Address asset, Amount amount) {
    ChannelRow row = directory.get(channel).row();
    return tryDirect(
        pending(id, Kind.DIRECT, row, row.counterparty(), asset, amount, Amount.ZERO), id, 1);
  }

  public Order withdrawal(ChannelId channel, Input.Withdraw command) {
    return new Order(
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

  private static Order tryDirect(PaymentRecord payment, PaymentId attempt, int number) {
    return new Order(
        payment,
        new Input.SendPayment(attempt, payment.asset(), payment.amount()),
        failure ->
            wasLost(failure) && number < MAX_TRIES
                ? Optional.of(
                    CompletableFuture.completedFuture(tryDirect(payment, newAttempt(), number + 1)))
                : Optional.empty());
  }

  /** A command can be lost while its channel moves to another machine. */
  private static boolean wasLost(Failure failure) {
    return failure.reason() == Reason.INTERRUPTED && failure.node() == null;
  }

  private static PaymentId newAttempt() {
    return new PaymentId(UUID.randomUUID().toString());
  }

  private CompletableFuture<Order> tryInvoice(
      PaymentId id,
      SignedInvoice invoice,
      SpendLimits limits,
      Set<Paths.Edge> avoided,
      int number) {
    RouteRequest request = requestFor(invoice, limits);
    InvoiceTerms terms = invoice.terms();
    LockNote note = new LockNote(LockNote.Purpose.INVOICE, List.of(), terms.payeeData(), "");
    PaymentId attempt = number == 1 ? id : newAttempt();
    return routing
        .find(request, avoided)
        .thenApply(
            route -> {
              Input.SendLock command =
                  new Input.SendLock(
                      attempt, limits.from().token(), terms.hash(), route.plan(), note);
              return new Order(
                  pendingLock(id, Kind.INVOICE, request, route, terms.memo(), terms.hash(), ""),
                  command,
                  failure -> {
                    routing.distrust(route);
                    return (wasLost(failure)
                            ? Optional.of(avoided)
                            : toAvoid(route, failure, avoided))
                        .filter(next -> number < MAX_TRIES)
                        .map(
                            next ->
                                CompletableFuture.completedFuture(next)
                                    .thenComposeAsync(
                                        edges -> tryInvoice(id, invoice, limits, edges, number + 1),
                                        local.scheduler()));
                  });
            });
  }

  /** Empty unless a hub failed the lock. One that wanted a higher fee is only asked again. */
  private static Optional<Set<Paths.Edge>> toAvoid(
      Routing.Route route, Failure failure, Set<Paths.Edge> avoided) {
    return Optional.ofNullable(failure.node())
        .flatMap(route.path()::edgeFrom)
        .map(
            edge ->
                failure.reason() == Reason.FEE_TOO_LOW
                    ? avoided
                    : Stream.concat(avoided.stream(), Stream.of(edge)).collect(Collectors.toSet()));
  }

  private RouteRequest requestFor(SignedInvoice invoice, SpendLimits limits) {
    InvoiceTerms terms = invoice.terms();
    chains.asset(limits.from());
    if (invoice.hasExpired(chains.now(limits.from().ledger()))) {
      throw new RefusedException(invoice.expired());
    }
    if (terms.payee().equals(local.address())) {
      throw Reason.NO_ROUTE.exception("the invoice is this node's own");
    }
    return new RouteRequest(
        new Stop(terms.payee(), terms.asset()),
        terms.hubs(),
        terms.amount(),
        terms.margin(),
        limits,
        null,
        null,
        null);
  }

  private PaymentRecord pendingLock(
      PaymentId id,
      Kind kind,
      RouteRequest request,
      Routing.Route route,
      String memo,
      LockHash hash,
      String meta) {
    Asset from = request.limits().from();
    Asset to = request.payee().asset();
    Amount locked = route.plan().amount();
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
        route.channel(),
        request.payee().node(),
        to.token(),
        request.amount(),
        fee,
        memo,
        new PaymentRecord.LockTerms(hash, route.plan().expiry(), meta, LockMeta.routingIdOf(meta)),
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
