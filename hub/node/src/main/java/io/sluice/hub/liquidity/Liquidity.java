package io.sluice.hub.liquidity;

import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LeaseTable;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.liquidity.CapacityRules;
import io.sluice.protocol.liquidity.Lease;
import io.sluice.protocol.liquidity.LiquidityFacts;
import io.sluice.protocol.liquidity.LiquidityPlan;
import io.sluice.protocol.liquidity.LiquidityRules;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.liquidity.Need;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gathers the facts for {@link LiquidityRules}, and carries out their plan. Its rounds run one at a
 * time, and nothing else touches the positions or the loans. On a peer it only keeps the positions.
 */
public final class Liquidity implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Liquidity.class);

  private static final Duration ROUND = Duration.ofMillis(500);
  private static final Duration AFTER_NEWS = Duration.ofSeconds(2);
  private static final int TIMES_SLOWER_WITH_NO_BUDGET = 5;
  private static final Duration WITH_NO_NEWS = Duration.ofMinutes(1);
  private static final Duration WALLET_KEPT = Duration.ofMinutes(15);

  /** A plan walks every channel, so a large hub pauses for longer: this much for each. */
  private static final Duration URGENT_PER_CHANNEL = Duration.ofNanos(20_000);

  private static final Duration NEWS_PER_CHANNEL = Duration.ofNanos(100_000);

  /** So does the answer to a request for capacity, which costs its sender nothing. */
  private static final int CHANNELS_FOR_OFFERS = 100_000;

  private static final Duration SHORTEST_OUTAGE = Duration.ofHours(1);

  private static final int MOST_QUESTIONS = 16;

  private final LocalNode local;
  private final LiquiditySettings config;
  private final Channels channels;
  private final Positions positions;
  private final WaitingForwards forwards;
  private final LoanTransfers transfers;
  private final Loans loans;
  private final Circles circles;
  private final LiquidityAlarms alarms;
  private final Map<Asset, Instant> unplannedSince = new HashMap<>();
  private final Map<Asset, Balance> wallet = new HashMap<>();
  private final Map<Asset, BigInteger> lent = new ConcurrentHashMap<>();
  private final BlockingQueue<Supplier<CompletableFuture<?>>> offers =
      new ArrayBlockingQueue<>(MOST_QUESTIONS);

  /** Apart from the offers, so that free keys cannot shut out those who have paid. */
  private final BlockingQueue<Supplier<CompletableFuture<?>>> sales =
      new ArrayBlockingQueue<>(MOST_QUESTIONS);

  private final Cancellable ticker;
  private Instant plannedAt = Instant.EPOCH;
  private long plannedSettings;

  /** The hub's own outage must not count as the silence of all its peers. */
  private Instant closesFrom;

  private record Balance(BigInteger units, Instant at) {}

  /** It blocks. */
  public Liquidity(
      LocalNode local,
      LiquiditySettings config,
      Channels channels,
      Database database,
      WaitingForwards forwards,
      LoanTransfers transfers,
      Circles circles) {
    this.local = local;
    this.config = config;
    this.channels = channels;
    this.forwards = forwards;
    this.transfers = transfers;
    this.circles = circles;
    Instant now = local.now();
    this.positions = new Positions(local, channels, database);
    this.loans = new Loans(database, transfers, now);
    this.closesFrom = LiquidityRules.closesAgainAt(positions.lastChange().orElse(now), now);
    positions.readAgain(loans.channels());
    this.alarms = new LiquidityAlarms(config.chains(), local.scheduler().clock());
    config.chains().assets().forEach(this::countLent);
    this.ticker =
        local.scheduler().repeat("managing the hub's capital", Duration.ZERO, ROUND, this::round);
  }

  public Positions positions() {
    return positions;
  }

  /** As of the last plan. It is zero for an asset with no budget. */
  public BigInteger lent(Asset asset) {
    return hasBudget(asset) ? lent.getOrDefault(asset, BigInteger.ZERO) : BigInteger.ZERO;
  }

  public List<String> alarms() {
    return alarms.all();
  }

  @Override
  public void close() {
    ticker.close();
  }

  /** Gives the fee for which the hub makes this much receivable. With none, it has begun. */
  CompletableFuture<BigInteger> offer(ChannelState channel, Asset asset, BigInteger amount) {
    return inRound(
        offers,
        () -> {
          if (!canPlan(asset)) {
            throw Reason.NO_CAPACITY.exception("the hub cannot use the chain now; try again later");
          }
          positions.track(channel, asset.token());
          return readFacts(asset, true)
              .thenCompose(
                  facts -> {
                    CapacityRules.Offer offer = CapacityRules.offer(facts, channel.id(), amount);
                    Lease lease = offer.lease();
                    return lease == null || offer.fee().signum() > 0
                        ? CompletableFuture.completedFuture(offer.fee())
                        : start(channel.id() + ":" + asset.token(), asset, lease)
                            .thenApply(begun -> offer.fee());
                  });
        });
  }

  /** Starts a lease whose fee is paid, once for each invoice. */
  CompletableFuture<?> sell(
      ChannelState channel, Asset asset, BigInteger amount, LockHash invoice) {
    return inRound(
        sales,
        () -> {
          if (loans.hasLease(invoice.toString())) {
            return CompletableFuture.completedFuture(null);
          }
          positions.track(channel, asset.token());
          Lease lease = CapacityRules.sell(factsOf(asset, BigInteger.ZERO), channel.id(), amount);
          return start(invoice.toString(), asset, lease).thenRun(() -> {});
        });
  }

  private CompletableFuture<?> start(String id, Asset asset, Lease lease) {
    return positions
        .keep(lease.channel())
        .thenCompose(kept -> loans.add(new LeaseTable.Row(id, asset.token(), lease), local.now()));
  }

  private <T> CompletableFuture<T> inRound(
      BlockingQueue<Supplier<CompletableFuture<?>>> questions,
      Supplier<CompletableFuture<T>> step) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    boolean taken =
        questions.offer(
            () ->
                CompletableFuture.completedFuture(null)
                    .thenCompose(turn -> step.get())
                    .handle(
                        (value, error) ->
                            error == null
                                ? answer.complete(value)
                                : answer.completeExceptionally(error)));
    return taken
        ? answer
        : CompletableFuture.failedFuture(
            Reason.BUSY.exception("the hub has many requests for capacity; try again"));
  }

  private CompletableFuture<?> round() {
    Instant now = local.now();
    List<WaitingForwards.Waiting> waiting = forwards.nextRound();
    List<LoanTransfers.Ended> ended = transfers.ended();
    long version = config.settings().version();
    boolean urgent =
        version != plannedSettings
            || !(waiting.isEmpty() && ended.isEmpty() && offers.isEmpty() && sales.isEmpty());
    if (!now.isBefore(plannedAt) && now.isBefore(plannedAt.plus(pause(urgent)))) {
      return CompletableFuture.completedFuture(null);
    }
    if (version != plannedSettings) {
      alarms.forget();
      unplannedSince.keySet().retainAll(config.chains().assets());
    }
    plannedAt = now;
    plannedSettings = version;
    if (!ended.isEmpty()) {
      wallet.clear();
    }
    circles.forgetEnded(positions);
    List<Supplier<CompletableFuture<?>>> asked = new ArrayList<>();
    List<ChannelId> restored = positions.takeRestored();
    return positions
        .refresh()
        .thenRun(
            () -> {
              loans.count(ended, now);
              sales.drainTo(asked);
              offers.drainTo(asked, 1 + CHANNELS_FOR_OFFERS / (1 + positions.count()));
            })
        .thenCompose(counted -> local.scheduler().inTurn(restored, this::countAllAsLent))
        .thenCompose(counted -> local.scheduler().inTurn(asked, Supplier::get))
        .thenCompose(answered -> planEachAsset(waiting));
  }

  /** Only where the hub lends: elsewhere every deposit was the operator's. */
  private CompletableFuture<?> countAllAsLent(ChannelId channel) {
    return local
        .scheduler()
        .inTurn(
            config.chains().assets().stream().filter(this::hasBudget).toList(),
            asset ->
                positions
                    .find(channel, asset)
                    .<CompletableFuture<?>>map(one -> loans.countAllAsLent(one, asset.token()))
                    .orElse(CompletableFuture.completedFuture(null)));
  }

  private Duration pause(boolean urgent) {
    if (urgent) {
      return URGENT_PER_CHANNEL.multipliedBy(positions.count());
    }
    // An asset with no plan gets one as soon as it can.
    if (!positions.hasNews() && unplannedSince.isEmpty()) {
      return WITH_NO_NEWS;
    }
    Duration pause =
        Collections.max(List.of(AFTER_NEWS, NEWS_PER_CHANNEL.multipliedBy(positions.count())));
    return !positions.hasNews() || config.settings().isSetAnywhere(Setting.LIQUIDITY_BUDGET)
        ? pause
        : pause.multipliedBy(TIMES_SLOWER_WITH_NO_BUDGET);
  }

  /** An asset whose balance cannot be read fails the round only after the others are served. */
  private CompletableFuture<?> planEachAsset(List<WaitingForwards.Waiting> waiting) {
    List<CompletableFuture<?>> plans = new ArrayList<>();
    return local
        .scheduler()
        .inTurn(
            local.hub() ? config.chains().assets() : List.<Asset>of(),
            asset -> {
              CompletableFuture<?> planned =
                  CompletableFuture.completedFuture(asset)
                      .thenCompose(same -> plan(asset, waiting).thenRun(() -> {}));
              plans.add(planned);
              return planned.handle((done, error) -> asset);
            })
        .thenRun(loans::advance)
        .thenCompose(advanced -> CompletableFuture.allOf(plans.toArray(CompletableFuture[]::new)));
  }

  private CompletableFuture<?> plan(Asset asset, List<WaitingForwards.Waiting> all) {
    Map<Need, RelayMessage.Forward> waiting = new LinkedHashMap<>();
    for (WaitingForwards.Waiting one : all) {
      if (one.forward().hop().asset().equals(asset)) {
        positions.track(one.channel(), asset.token());
        waiting.put(one.need(), one.forward());
      }
    }
    Instant now = local.now();
    if (!canPlan(asset)) {
      countLent(asset);
      unplannedSince.putIfAbsent(asset, now);
      return CompletableFuture.completedFuture(null);
    }
    Instant outage = unplannedSince.remove(asset);
    if (outage != null && outage.plus(SHORTEST_OUTAGE).isBefore(now)) {
      closesFrom = Collections.max(List.of(closesFrom, LiquidityRules.closesAgainAt(outage, now)));
    }
    return readFacts(asset, !waiting.isEmpty())
        .thenAccept(
            read -> {
              LiquidityFacts facts =
                  circles.start(asset, read, List.copyOf(waiting.keySet()))
                      ? factsOf(asset, read.wallet())
                      : read;
              waiting.keySet().removeIf(need -> circles.isRefilling(need.channel(), asset.token()));
              LiquidityPlan plan = LiquidityRules.decide(facts, List.copyOf(waiting.keySet()));
              lent.put(asset, plan.lent());
              alarms.note(asset, plan);
              plan.moves().forEach(move -> loans.add(asset, move));
              plan.refused()
                  .keySet()
                  .forEach(need -> refuse(need, Objects.requireNonNull(waiting.get(need))));
              if (facts.now().isAfter(closesFrom)) {
                plan.closes().forEach(this::closeByForce);
              }
            });
  }

  private boolean canPlan(Asset asset) {
    ChainView view = config.chains().get(asset.ledger()).view();
    return view.fresh() && view.hasGas();
  }

  private BigInteger budgetOf(Asset asset) {
    return config.settings().get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null)).units();
  }

  private boolean hasBudget(Asset asset) {
    return budgetOf(asset).signum() > 0;
  }

  private void countLent(Asset asset) {
    if (hasBudget(asset)) {
      lent.put(asset, LiquidityRules.lent(factsOf(asset, BigInteger.ZERO)));
    }
  }

  private CompletableFuture<LiquidityFacts> readFacts(Asset asset, boolean somebodyWaits) {
    return (hasBudget(asset)
            ? balanceOf(asset, somebodyWaits).thenApply(held -> config.lendable(asset, held))
            : CompletableFuture.completedFuture(BigInteger.ZERO))
        .thenApplyAsync(balance -> factsOf(asset, balance), local.scheduler());
  }

  private LiquidityFacts factsOf(Asset asset, BigInteger balance) {
    LiquidityTerms usual = config.termsOf(asset, null);
    Set<ChannelId> withOwnTerms = config.withOwnTerms();
    ChannelDirectory directory = channels.directory();
    return new LiquidityFacts(
        local.now(),
        usual,
        balance,
        positions.in(asset).stream()
            .map(
                one ->
                    loans.factsOf(
                        one,
                        asset.token(),
                        withOwnTerms.contains(one.channel())
                            ? config.termsOf(asset, one.channel())
                            : usual,
                        circles.isRefilling(one.channel(), asset.token())
                            || directory.restrictionOf(directory.get(one.channel()), asset.token())
                                != Restriction.NONE))
            .toList(),
        loans.movesIn(asset),
        loans.leasesIn(asset.token()));
  }

  private CompletableFuture<BigInteger> balanceOf(Asset asset, boolean somebodyWaits) {
    Balance known = wallet.get(asset);
    if (known != null
        && local.now().isBefore(known.at().plus(keptFor(asset, known, somebodyWaits)))) {
      return CompletableFuture.completedFuture(known.units());
    }
    return config
        .chains()
        .get(asset.ledger())
        .balance(asset.token(), local.address())
        .thenApply(
            units -> {
              wallet.put(asset, new Balance(units, local.now()));
              return units;
            });
  }

  /** A stranger can have the hub ask at will, so it asks often only while the wallet is short. */
  private Duration keptFor(Asset asset, Balance known, boolean somebodyWaits) {
    if (!somebodyWaits) {
      return WALLET_KEPT;
    }
    BigInteger budgetLeft = budgetOf(asset).subtract(lent(asset));
    return config.lendable(asset, known.units()).compareTo(budgetLeft) < 0
        ? AFTER_NEWS
        : WITH_NO_NEWS;
  }

  private void refuse(Need need, RelayMessage.Forward forward) {
    forwards.forget(need);
    channels.tell(need.channel(), new Input.FromRelay(List.of(new RelayMessage.Unfunded(forward))));
  }

  private void closeByForce(ChannelId channel) {
    LOG.info(
        "Closing channel {} by force: it holds the hub's funds, and its party has gone", channel);
    local
        .background()
        .watch("closing on a party that has gone", channels.ask(channel, Input.Command.DISPUTE));
  }
}
