package io.sluice.hub.liquidity;

import static java.util.Objects.requireNonNull;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.payment.Rebalancer;
import io.sluice.hub.peer.Gossip;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.liquidity.CircleRules;
import io.sluice.protocol.liquidity.LiquidityFacts;
import io.sluice.protocol.liquidity.Need;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(10);
  private static final int MOST_AT_ONCE = 4;

  private final Scheduler scheduler;
  private final ChannelDirectory directory;
  private final Gossip gossip;
  private final Rebalancer rebalancer;
  private final Map<Map.Entry<ChannelId, Address>, CompletableFuture<Boolean>> underWay =
      new HashMap<>();
  private final Map<Map.Entry<ChannelId, Address>, Instant> pausedUntil = new HashMap<>();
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
    pausedUntil.values().removeIf(now::isAfter);
    for (var one : Map.copyOf(underWay).entrySet()) {
      if (one.getValue().isDone()) {
        underWay.remove(one.getKey());
        if (!one.getValue().join()) {
          pausedUntil.put(one.getKey(), now.plus(PAUSE_AFTER_FAILURE));
        }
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
    for (CircleRules.Wish wish : CircleRules.wishes(facts, needs, withHubs)) {
      Map.Entry<ChannelId, Address> place = Map.entry(wish.to(), asset.token());
      if (underWay.size() < MOST_AT_ONCE && !pausedUntil.containsKey(place)) {
        underWay.put(place, scheduler.completeAfter(PATIENCE, attempt(wish, asset.token()), false));
      }
    }
    return underWay.size() > before;
  }

  /** Such a channel gets no deposit meanwhile. */
  boolean isRefilling(ChannelId channel, Address token) {
    return !underWay.isEmpty() && underWay.containsKey(Map.entry(channel, token));
  }

  private CompletableFuture<Boolean> attempt(CircleRules.Wish wish, Address token) {
    return rebalancer
        .cheapest(
            wish.to(),
            token,
            new Amount(wish.amount()),
            from -> wish.sources().contains(from.row().id()))
        .thenCompose(
            found ->
                found
                    .filter(
                        circle ->
                            requireNonNull(circle.fee()).units().compareTo(wish.mostFee()) <= 0)
                    .map(this::pay)
                    .orElse(CompletableFuture.completedFuture(false)))
        .exceptionally(
            error -> {
              LOG.info("No circle refills channel {}: {}", wish.to(), error.getMessage());
              return false;
            });
  }

  private CompletableFuture<Boolean> pay(Rebalancer.Circle circle) {
    return rebalancer
        .run(OwnPayment.REBALANCE.newId(), circle, PATIENCE)
        .thenApply(
            payment -> {
              if (payment.result().failure() == null) {
                started.add(circle);
              }
              return payment.result().status() == PaymentRecord.Status.SUCCEEDED;
            });
  }
}
