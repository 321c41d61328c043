package io.sluice.hub.liquidity;

import static java.util.Objects.requireNonNull;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Rebalancer;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.liquidity.CirclePauses;
import io.sluice.protocol.liquidity.CirclePauses.Outcome;
import io.sluice.protocol.liquidity.CirclePauses.Place;
import io.sluice.protocol.liquidity.CircleRules;
import io.sluice.protocol.liquidity.LiquidityFacts;
import io.sluice.protocol.liquidity.Need;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tries the circles that {@link CircleRules} wishes for. Where none works, the chain is used. */
public final class Circles {
  private static final Logger LOG = LoggerFactory.getLogger(Circles.class);

  /** A payment may be waiting, and any hub on the circle can hold it up. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Scheduler scheduler;
  private final ChannelDirectory directory;
  private final Gossip gossip;
  private final Rebalancer rebalancer;
  private final Map<Place, CompletableFuture<Outcome>> underWay = new HashMap<>();
  private final CirclePauses pauses = new CirclePauses();
  private final Queue<Rebalancer.Circle> started = new ConcurrentLinkedQueue<>();

  public Circles(
      Scheduler scheduler, ChannelDirectory directory, Gossip gossip, Rebalancer rebalancer) {
    this.scheduler = scheduler;
    this.directory = directory;
    this.gossip = gossip;
    this.rebalancer = rebalancer;
  }

  /** Call it before the positions are refreshed, which then show what has ended. */
  void forgetEnded(Positions positions) {
    Instant now = scheduler.now();
    for (Rebalancer.Circle circle = started.poll(); circle != null; circle = started.poll()) {
      positions.countCircle(circle.from(), circle.token(), circle.amount().units());
    }
    for (var one : Map.copyOf(underWay).entrySet()) {
      if (one.getValue().isDone()) {
        underWay.remove(one.getKey());
        pauses.note(one.getKey(), one.getValue().join(), now);
      }
    }
  }

  /** Starts those that are wished for, and says whether there is a new one. */
  boolean start(Asset asset, LiquidityFacts facts, List<Need> needs) {
    Set<ChannelId> withHubs =
        gossip.adverts().getNow(List.of()).stream()
            .flatMap(advert -> directory.with(advert.hub()).stream())
            .map(entry -> entry.row().id())
            .collect(Collectors.toSet());
    if (withHubs.size() < 2 || !facts.terms().lends()) {
      return false;
    }
    int before = underWay.size();
    BigInteger revealCost = rebalancer.revealCost(asset).units();
    for (CircleRules.Wish wish : CircleRules.wishes(facts, needs, withHubs, revealCost)) {
      Place place = new Place(wish.to(), asset.token());
      if (pauses.allows(place, underWay.size(), scheduler.now())) {
        underWay.put(place, attempt(wish, asset.token()));
      }
    }
    return underWay.size() > before;
  }

  /** Such a channel gets no deposit meanwhile. */
  boolean isRefilling(ChannelId channel, Address token) {
    return !underWay.isEmpty() && underWay.containsKey(new Place(channel, token));
  }

  private CompletableFuture<Outcome> attempt(CircleRules.Wish wish, Address token) {
    CompletableFuture<Optional<Rebalancer.Circle>> quoted =
        rebalancer.cheapest(
            wish.to(),
            token,
            new Amount(wish.amount()),
            from -> wish.sources().contains(from.row().id()));
    Instant until = scheduler.now().plus(PATIENCE);
    return scheduler
        .completeAfter(PATIENCE.dividedBy(2), quoted, Optional.<Rebalancer.Circle>empty())
        .thenCompose(
            found ->
                found
                    .filter(
                        circle ->
                            requireNonNull(circle.fee()).units().compareTo(wish.mostFee()) <= 0)
                    .map(
                        circle ->
                            scheduler.completeAfter(
                                Duration.between(scheduler.now(), until),
                                pay(circle),
                                Outcome.HELD_UP))
                    .orElse(CompletableFuture.completedFuture(Outcome.FAILED)))
        .exceptionally(
            error -> {
              LOG.info("No circle refills channel {}: {}", wish.to(), error.getMessage());
              return Outcome.FAILED;
            });
  }

  /** Until the funds are settled the channel still looks short, and would get a second circle. */
  private CompletableFuture<Outcome> pay(Rebalancer.Circle circle) {
    return rebalancer
        .run(OwnPayment.REBALANCE.newId(), circle, PATIENCE)
        .thenCompose(
            payment -> {
              if (payment.result().failure() != null) {
                return CompletableFuture.completedFuture(Outcome.FAILED);
              }
              started.add(circle);
              return payment.isPending()
                  ? CompletableFuture.completedFuture(Outcome.HELD_UP)
                  : rebalancer
                      .comesBack(payment, PATIENCE)
                      .thenApply(settled -> settled ? Outcome.DONE : Outcome.HELD_UP);
            });
  }
}
