package io.sluice.hub.liquidity;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.LeaseTable;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.liquidity.CapacityRules;
import io.sluice.protocol.liquidity.Lease;
import io.sluice.protocol.liquidity.LiquidityFacts;
import io.sluice.protocol.liquidity.LiquidityPlan;
import io.sluice.protocol.liquidity.LiquidityRules;
import io.sluice.protocol.liquidity.Need;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
  private static final Duration AFTER_NEWS_WITH_NO_BUDGET = Duration.ofSeconds(10);
  private static final Duration WITH_NO_NEWS = Duration.ofMinutes(1);
  private static final Duration WALLET_KEPT = Duration.ofMinutes(15);

  /** The hub's own outage must not count as the absence of all its peers. */
  private static final Duration BEFORE_CLOSING = Duration.ofHours(1);

  private static final int MOST_QUESTIONS = 16;

  private final LocalNode local;
  private final LiquiditySettings config;
  private final Channels channels;
  private final Positions positions;
  private final WaitingForwards forwards;
  private final LoanTransfers transfers;
  private final Loans loans;
  private final LiquidityAlarms alarms;
  private final Instant startedAt;
  private final Map<Asset, Balance> wallet = new HashMap<>();
  private final Map<Asset, BigInteger> lent = new ConcurrentHashMap<>();
  private final BlockingQueue<Supplier<CompletableFuture<?>>> questions =
      new ArrayBlockingQueue<>(MOST_QUESTIONS);
  private final Cancellable ticker;
  private Instant plannedAt = Instant.EPOCH;
  private long plannedSettings;

  private record Balance(BigInteger units, Instant at) {}

  /** It blocks. */
  public Liquidity(
      LocalNode local,
      LiquiditySettings config,
      Channels channels,
      Database database,
      WaitingForwards forwards,
      LoanTransfers transfers) {
    this.local = local;
    this.config = config;
    this.channels = channels;
    this.forwards = forwards;
    this.transfers = transfers;
    this.startedAt = local.now();
    this.positions = new Positions(local, channels, database);
    this.loans = new Loans(database, transfers, startedAt);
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
        () -> {
          positions.track(channel, asset.token());
          return readFacts(asset, AFTER_NEWS)
              .thenCompose(
                  facts -> {
                    CapacityRules.Offer offer = CapacityRules.offer(facts, channel.id(), amount);
                    return offer.fee().signum() > 0
                        ? CompletableFuture.completedFuture(offer.fee())
                        : start(channel.id() + ":" + asset.token(), asset, offer.lease())
                            .thenApply(begun -> offer.fee());
                  });
        });
  }

  /** Starts a lease whose fee is paid, once for each invoice. */
  CompletableFuture<?> sell(
      ChannelState channel, Asset asset, BigInteger amount, LockHash invoice) {
    return inRound(
        () ->
            start(
                invoice.toString(),
                asset,
                CapacityRules.bought(
                    positions.track(channel, asset.token()),
                    config.termsOf(asset, channel.id()),
                    amount,
                    local.now())));
  }

  private CompletableFuture<?> start(String id, Asset asset, Lease lease) {
    return positions
        .keep(lease.channel())
        .thenCompose(kept -> loans.add(new LeaseTable.Row(id, asset.token(), lease), local.now()));
  }

  private <T> CompletableFuture<T> inRound(Supplier<CompletableFuture<T>> step) {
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
    if (version != plannedSettings) {
      alarms.forgetShortages();
    } else if (waiting.isEmpty()
        && ended.isEmpty()
        && questions.isEmpty()
        && now.isBefore(plannedAt.plus(pause()))) {
      return CompletableFuture.completedFuture(null);
    }
    plannedAt = now;
    plannedSettings = version;
    if (!ended.isEmpty()) {
      wallet.clear();
    }
    List<Supplier<CompletableFuture<?>>> asked = new ArrayList<>();
    Scheduler scheduler = local.scheduler();
    return positions
        .refresh()
        .thenRun(() -> loans.count(ended, now))
        .thenRun(() -> questions.drainTo(asked))
        .thenCompose(counted -> scheduler.inTurn(asked, Supplier::get))
        .thenCompose(
            answered ->
                scheduler.inTurn(
                    local.hub() ? config.chains().assets() : List.<Asset>of(),
                    asset -> plan(asset, waiting)))
        .thenRun(loans::advance);
  }

  private Duration pause() {
    if (!positions.hasNews()) {
      return WITH_NO_NEWS;
    }
    return config.settings().isSetAnywhere(Setting.LIQUIDITY_BUDGET)
        ? AFTER_NEWS
        : AFTER_NEWS_WITH_NO_BUDGET;
  }

  private CompletableFuture<?> plan(Asset asset, List<WaitingForwards.Waiting> all) {
    Map<Need, RelayMessage.Forward> waiting = new LinkedHashMap<>();
    for (WaitingForwards.Waiting one : all) {
      if (one.forward().hop().asset().equals(asset)) {
        positions.track(one.channel(), asset.token());
        waiting.put(one.need(), one.forward());
      }
    }
    ChainView view = config.chains().get(asset.ledger()).view();
    if (!view.fresh() || !view.hasGas()) {
      countLent(asset);
      // No plan is made, so one is due as soon as that has passed.
      plannedAt = plannedAt.minus(WITH_NO_NEWS).plus(AFTER_NEWS);
      return CompletableFuture.completedFuture(null);
    }
    return readFacts(asset, waiting.isEmpty() ? WALLET_KEPT : AFTER_NEWS)
        .thenAccept(
            facts -> {
              LiquidityPlan plan = LiquidityRules.decide(facts, List.copyOf(waiting.keySet()));
              lent.put(asset, plan.lent());
              alarms.note(asset, plan);
              plan.moves().forEach(move -> loans.add(asset, move));
              plan.refused()
                  .keySet()
                  .forEach(need -> refuse(need, Objects.requireNonNull(waiting.get(need))));
              if (facts.now().isAfter(startedAt.plus(BEFORE_CLOSING))) {
                plan.closes().forEach(this::closeByForce);
              }
            });
  }

  private boolean hasBudget(Asset asset) {
    return !config.settings().get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null)).isZero();
  }

  private void countLent(Asset asset) {
    if (hasBudget(asset)) {
      lent.put(asset, LiquidityRules.lent(factsOf(asset, BigInteger.ZERO)));
    }
  }

  private CompletableFuture<LiquidityFacts> readFacts(Asset asset, Duration walletAge) {
    return (hasBudget(asset)
            ? balanceOf(asset, walletAge)
            : CompletableFuture.completedFuture(BigInteger.ZERO))
        .thenApplyAsync(balance -> factsOf(asset, balance), local.scheduler());
  }

  private LiquidityFacts factsOf(Asset asset, BigInteger balance) {
    return new LiquidityFacts(
        local.now(),
        config.termsOf(asset, null),
        balance,
        positions.in(asset).stream()
            .map(one -> loans.factsOf(one, asset.token(), config.termsOf(asset, one.channel())))
            .toList(),
        loans.movesIn(asset),
        loans.leasesIn(asset.token()));
  }

  private CompletableFuture<BigInteger> balanceOf(Asset asset, Duration age) {
    Balance known = wallet.get(asset);
    if (known != null && local.now().isBefore(known.at().plus(age))) {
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
