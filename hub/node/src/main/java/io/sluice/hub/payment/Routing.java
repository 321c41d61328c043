package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Quotes;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.payment.Remainder;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.ShortLinks;
import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the cheapest route that the hubs on it will quote for, and that fits the payer's limits.
 */
public final class Routing {
  private static final int QUOTES_AT_ONCE = 4;
  private static final int ROUNDS = 4;

  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final Quotes quotes;
  private final Gossip gossip;
  private final ShortLinks shortLinks = new ShortLinks();

  /**
   * A way to pay.
   *
   * @param ready whether its channel has the funds, and its first node is connected
   */
  public record Route(ChannelId channel, Paths.Path path, LockPlan plan, boolean ready) {}

  public Routing(LocalNode local, Chains chains, Channels channels, Quotes quotes, Gossip gossip) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.quotes = quotes;
    this.gossip = gossip;
  }

  CompletableFuture<Route> find(RouteRequest request) {
    return new RouteSearch(request, Set.of(), false).start();
  }

  /**
   * One route for what is left of an invoice, or else one for each part. The links that were short
   * for other payments are tried last.
   *
   * @param toShow on fresh quotes, which a payment that follows soon will use
   */
  CompletableFuture<List<Route>> find(
      RouteRequest request, InvoiceTerms terms, Remainder rest, boolean toShow) {
    List<Shortage> suspects;
    synchronized (shortLinks) {
      suspects = shortLinks.shortOf(terms.amount(), terms.asset(), local.now());
    }
    if (suspects.isEmpty()) {
      return wholeOrParts(request, terms, rest, toShow);
    }
    return wholeOrParts(request, terms, rest.suspecting(suspects), toShow)
        .exceptionally(none -> List.of())
        .thenCompose(
            routes ->
                !routes.isEmpty() && routes.get(0).ready()
                    ? CompletableFuture.completedFuture(routes)
                    : wholeOrParts(request, terms, rest, toShow));
  }

  void suspect(Shortage shortage, Asset asset) {
    synchronized (shortLinks) {
      shortLinks.learn(shortage, asset, local.now());
    }
  }

  Optional<Denomination> hubsNameFor(List<Stop> path) {
    return quotes.deliveredUnit(path);
  }

  /** The hubs' terms may be what failed. */
  void distrust(List<Stop> path) {
    quotes.distrust(path);
  }

  private CompletableFuture<List<Route>> wholeOrParts(
      RouteRequest request, InvoiceTerms terms, Remainder rest, boolean toShow) {
    Supplier<CompletableFuture<List<Route>>> inParts =
        () ->
            new PartSearch(this, local, channels, quotes, request, terms, rest, toShow)
                .start(gossip);
    if (!rest.amount().equals(terms.amount())) {
      return inParts.get();
    }
    CompletableFuture<List<Route>> whole =
        new RouteSearch(request, rest.avoidedOrShort(), toShow).start().thenApply(List::of);
    // If there are no parts either, the whole says best why not.
    return whole
        .handle(
            (routes, error) -> error == null ? !routes.get(0).ready() : !rest.shortages().isEmpty())
        .thenCompose(
            lacksRoom ->
                lacksRoom && terms.takesParts()
                    ? inParts
                        .get()
                        .exceptionallyCompose(
                            error ->
                                foundNone(error) ? whole : CompletableFuture.failedFuture(error))
                    : whole);
  }

  /** The link to avoid after a path's quote has failed so. */
  static Optional<Paths.Edge> refusedOn(Paths.Path path, @Nullable Throwable error) {
    return error == null
        ? Optional.empty()
        : RefusedException.in(error)
            .map(refusal -> refusal.failure().node())
            .flatMap(path::edgeFrom)
            .or(path::middleEdge);
  }

  private static boolean foundNone(Throwable error) {
    return RefusedException.in(error)
        .filter(refusal -> refusal.reason() != Reason.FEE_TOO_HIGH)
        .isPresent();
  }

  /**
   * One search. Its rounds follow each other, and the answers within one may come at once. A search
   * of the adverts is too long for the thread of a socket or a channel.
   */
  private final class RouteSearch {
    private final RouteRequest request;
    private final Asset from;
    private final boolean toShow;
    private final Set<Paths.Edge> avoided = ConcurrentHashMap.newKeySet();
    private final Set<List<Stop>> tried = new HashSet<>();
    private final List<CompletableFuture<Route>> candidates = new ArrayList<>();

    RouteSearch(RouteRequest request, Set<Paths.Edge> avoided, boolean toShow) {
      this.toShow = toShow;
      this.request = request;
      this.from = request.limits().from();
      this.avoided.addAll(avoided);
    }

    /** Nothing is cheaper than the payee itself, or than its only hub, so those need no adverts. */
    CompletableFuture<Route> start() {
      return quoteAll(near())
          .thenCompose(
              done ->
                  best()
                      .filter(
                          route ->
                              route.ready()
                                  && (route.plan().route().isEmpty()
                                      || (hasOneHub() && !request.isExchange())))
                      .map(CompletableFuture::completedFuture)
                      .orElseGet(
                          () ->
                              gossip
                                  .adverts()
                                  .thenComposeAsync(
                                      adverts -> round(adverts, 1), local.scheduler())));
    }

    private boolean hasOneHub() {
      List<Address> hubs = request.hubs();
      return !hubs.isEmpty() && Collections.frequency(hubs, hubs.get(0)) == hubs.size();
    }

    private List<Paths.Path> near() {
      return request.isExchange()
          ? request.exchangesAtHubs(avoided).stream()
              .filter(path -> channelTo(path.first().node()).isPresent())
              .toList()
          : paths(List.of());
    }

    private CompletableFuture<Route> round(List<Advert> adverts, int number) {
      List<Paths.Path> untried =
          paths(adverts).stream()
              .filter(path -> !tried.contains(path.stops()))
              .limit(QUOTES_AT_ONCE)
              .toList();
      return quoteAll(untried)
          .thenComposeAsync(
              done ->
                  untried.isEmpty() || number == ROUNDS || best().filter(Route::ready).isPresent()
                      ? outcome()
                      : round(adverts, number + 1),
              local.scheduler());
    }

    private List<Paths.Path> paths(List<Advert> adverts) {
      return Paths.find(
          request.searchBy(local.address(), avoided), adverts, node -> channelTo(node).isPresent());
    }

    private CompletableFuture<?> quoteAll(List<Paths.Path> paths) {
      for (Paths.Path path : paths) {
        tried.add(path.stops());
        channelTo(path.first().node())
            .ifPresent(
                channel ->
                    candidates.add(
                        quotes
                            .ask(path.stops(), toShow)
                            .thenCombine(
                                channels.summarised(channel),
                                (legs, entry) -> plan(path, legs, entry))
                            .whenComplete((route, error) -> avoidRefused(path, error))));
      }
      return CompletableFuture.allOf(candidates.toArray(CompletableFuture<?>[]::new))
          .exceptionally(some -> null);
    }

    private void avoidRefused(Paths.Path path, @Nullable Throwable error) {
      if (error != null) {
        // Terms that were too dear may be better by the next call.
        quotes.distrust(path.stops());
        refusedOn(path, error).ifPresent(avoided::add);
      }
    }

    private Optional<Route> best() {
      return candidates.stream()
          .filter(candidate -> !candidate.isCompletedExceptionally())
          .map(CompletableFuture::join)
          .min(
              Comparator.comparing((Route route) -> !route.ready())
                  .thenComparing(route -> route.plan().amount()));
    }

    /** With no route at all, the refusal of the most promising one says why. */
    private CompletableFuture<Route> outcome() {
      return best()
          .map(CompletableFuture::completedFuture)
          .or(() -> candidates.stream().findFirst())
          .orElseThrow(
              () ->
                  Reason.NO_ROUTE.exception(
                      "this node has no open channel with "
                          + request.payee().node()
                          + ", and none that leads to it or to one of its hubs "
                          + request.hubs()));
    }

    private Optional<ChannelId> channelTo(Address node) {
      ChannelId only = request.channel();
      return only == null
          ? channels.directory().bestFor(node, from).map(entry -> entry.row().id())
          : Optional.of(only)
              .filter(id -> channels.directory().get(id).row().counterparty().equals(node));
    }

    private Route plan(Paths.Path path, List<Leg> legs, ChannelDirectory.Entry channel) {
      LockPlan plan = lockFor(request, request.amount(), legs, channel);
      requireAccepted(request, plan.amount());
      requireMargin(request, plan);
      return new Route(
          channel.row().id(),
          path,
          plan,
          !plan.amount().exceeds(channel.available(from.token()))
              && local.isConnected(path.first().node()));
    }
  }

  /** The lock that brings the payee this much. */
  LockPlan lockFor(
      RouteRequest request, Amount amount, List<Leg> legs, ChannelDirectory.Entry channel) {
    LedgerId ledger = request.limits().from().ledger();
    Instant now = chains.now(ledger);
    Duration longest =
        LockPlan.longestLife(Objects.requireNonNull(channel.summary()).disputeTimeout());
    Duration wanted =
        Objects.requireNonNullElse(request.life(), chains.get(ledger).config().lockTime());
    Instant expiry = request.expiry();
    LockPlan latest =
        LockPlan.through(
            legs,
            amount,
            now,
            now.plus(expiry != null ? longest : Collections.min(List.of(longest, wanted))));
    return expiry == null ? latest : latest.endingAt(expiry);
  }

  void requireMargin(RouteRequest request, LockPlan plan) {
    Instant now = chains.now(request.limits().from().ledger());
    if (!plan.payeeExpiry().isAfter(now.plus(request.margin()))) {
      throw Reason.EXPIRY_TOO_SOON.exception(
          "the lock would reach the payee with %d seconds left, and it needs more than %d. %s"
              .formatted(
                  Duration.between(now, plan.payeeExpiry()).toSeconds(),
                  request.margin().toSeconds(),
                  "A lock's time is bounded by lock-time, the dispute timeouts on the route and the hubs' maxLockSeconds"));
    }
  }

  /** Refuses to lock this much in all, if that is above the payer's limit. */
  void requireAccepted(RouteRequest request, Amount locked) {
    Amount most = request.mostToLock();
    if (locked.exceeds(most)) {
      Denomination unit = chains.asset(request.limits().from()).denomination();
      boolean byFee = !request.isExchange() && !request.amount().exceeds(most);
      BigInteger principal = byFee ? request.amount().units() : BigInteger.ZERO;
      throw Reason.FEE_TOO_HIGH.exception(
          "the %s of %s is above the limit of %s"
              .formatted(
                  byFee ? "fee" : "price",
                  unit.format(locked.units().subtract(principal)),
                  unit.format(most.units().subtract(principal))));
    }
  }
}
