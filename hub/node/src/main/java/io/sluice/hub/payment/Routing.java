package io.sluice.hub.payment;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.peer.Quotes;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Paths;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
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

  /** On fresh quotes, which a payment that follows soon will use. */
  CompletableFuture<Route> show(RouteRequest request) {
    return new RouteSearch(request, Set.of(), true).start();
  }

  CompletableFuture<Route> find(RouteRequest request, Set<Paths.Edge> avoided) {
    return new RouteSearch(request, avoided, false).start();
  }

  /** The hubs' terms may be what failed. */
  void distrust(List<Stop> path) {
    quotes.distrust(path);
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
                                      || (request.hubs().size() == 1 && !request.isExchange())))
                      .map(CompletableFuture::completedFuture)
                      .orElseGet(
                          () ->
                              gossip
                                  .adverts()
                                  .thenComposeAsync(
                                      adverts -> round(adverts, 1), local.scheduler())));
    }

    private List<Paths.Path> near() {
      if (!request.isExchange()) {
        return paths(List.of());
      }
      // A hub need not advertise what it exchanges.
      return request.hubs().stream()
          .filter(
              hub ->
                  channelTo(hub).isPresent()
                      && !avoided.contains(new Paths.Edge(hub, request.payee().node())))
          .map(
              hub ->
                  new Paths.Path(List.of(new Stop(hub, from), request.payee()), request.amount()))
          .toList();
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
          new Paths.Search(
              local.address(),
              from,
              request.payee(),
              request.hubs(),
              request.amount(),
              Set.copyOf(avoided)),
          adverts,
          node -> channelTo(node).isPresent());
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
        RefusedException.in(error)
            .map(refusal -> refusal.failure().node())
            .flatMap(path::edgeFrom)
            .or(path::middleEdge)
            .ifPresent(avoided::add);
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
      Instant now = chains.now(from.ledger());
      Duration longest =
          LockPlan.longestLife(Objects.requireNonNull(channel.summary()).disputeTimeout());
      Duration wanted =
          Objects.requireNonNullElse(request.life(), chains.get(from.ledger()).config().lockTime());
      Instant expiry = request.expiry();
      LockPlan latest =
          LockPlan.through(
              legs,
              request.amount(),
              now,
              now.plus(expiry != null ? longest : Collections.min(List.of(longest, wanted))));
      LockPlan plan = expiry == null ? latest : latest.endingAt(expiry);
      requireAccepted(plan);
      if (!plan.payeeExpiry().isAfter(now.plus(request.margin()))) {
        throw Reason.EXPIRY_TOO_SOON.exception(
            "the lock would reach the payee with %d seconds left, and it needs more than %d"
                .formatted(
                    Duration.between(now, plan.payeeExpiry()).toSeconds(),
                    request.margin().toSeconds()));
      }
      return new Route(
          channel.row().id(),
          path,
          plan,
          !plan.amount().exceeds(channel.available(from.token()))
              && local.isConnected(path.first().node()));
    }

    private void requireAccepted(LockPlan plan) {
      Amount most = request.mostToLock();
      if (plan.amount().exceeds(most)) {
        Denomination unit = chains.asset(from).denomination();
        boolean byFee = !request.isExchange() && !request.amount().exceeds(most);
        BigInteger principal = byFee ? request.amount().units() : BigInteger.ZERO;
        throw Reason.FEE_TOO_HIGH.exception(
            "the %s of %s is above the limit of %s"
                .formatted(
                    byFee ? "fee" : "price",
                    unit.format(plan.amount().units().subtract(principal)),
                    unit.format(most.units().subtract(principal))));
      }
    }
  }
}
