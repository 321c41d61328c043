package io.sluice.hub.node;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.AssetLabels;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.liquidity.Liquidity;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Cancellable;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.value.Asset;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The node's funds in each asset that it carries. Reading them loads no channel. */
final class FundsGauges implements AutoCloseable {
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(5);

  /** Each read costs a request to a provider, so only a scrape causes one, and not every scrape. */
  private static final Duration WALLET_KEPT = Duration.ofMinutes(5);

  private static final Map<String, Function<Position, BigInteger>> PARTS =
      Map.of(
          "ours", position -> position.funds().ours(),
          "available", position -> position.open() ? position.funds().available() : BigInteger.ZERO,
          "earnings", Position::earnings,
          "theirs", position -> position.funds().theirs());

  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final Liquidity liquidity;
  private final ChannelDirectory directory;
  private final MultiGauge inChannels;
  private final MultiGauge wallet;
  private final MultiGauge budget;
  private final MultiGauge lent;
  private final Map<Asset, BigInteger> balances = new ConcurrentHashMap<>();
  private final Map<Asset, Instant> askedAt = new ConcurrentHashMap<>();
  private final Cancellable ticker;
  private List<Asset> shown = List.of();
  private boolean closed;

  FundsGauges(
      MeterRegistry registry,
      LocalNode local,
      Chains chains,
      Settings settings,
      ChannelDirectory directory,
      Liquidity liquidity) {
    this.directory = directory;
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.liquidity = liquidity;
    this.inChannels = gauge(registry, "sluice.channel.funds", "The funds in all channels");
    this.wallet = gauge(registry, "sluice.wallet.balance", "The node's own account");
    this.budget = gauge(registry, "sluice.liquidity.budget", "The most that the hub lends");
    this.lent = gauge(registry, "sluice.liquidity.lent", "What the hub has lent");
    show(chains.assets());
    this.ticker =
        local
            .scheduler()
            .tick("listing the assets' metrics", BETWEEN_CHECKS, () -> show(chains.assets()));
  }

  @Override
  public synchronized void close() {
    ticker.close();
    show(List.of());
    closed = true;
  }

  private synchronized void show(List<Asset> assets) {
    if (closed || assets.equals(shown)) {
      return;
    }
    shown = assets;
    List<MultiGauge.Row<?>> parts = new ArrayList<>();
    PARTS.forEach(
        (name, part) -> parts.addAll(rows(Tags.of("part", name), asset -> sum(asset, part))));
    inChannels.register(parts, true);
    wallet.register(rows(Tags.empty(), this::balanceOf), true);
    if (local.hub()) {
      budget.register(rows(Tags.empty(), this::budgetOf), true);
      lent.register(rows(Tags.empty(), liquidity::lent), true);
    }
  }

  private List<MultiGauge.Row<?>> rows(Tags more, Function<Asset, @Nullable BigInteger> value) {
    List<MultiGauge.Row<?>> rows = new ArrayList<>();
    for (Asset asset : shown) {
      AssetLabels.of(chains, asset.ledger().chainId(), asset.token())
          .ifPresent(
              labels ->
                  rows.add(
                      MultiGauge.Row.of(
                          labels.tags().and(more),
                          () -> {
                            BigInteger units = value.apply(asset);
                            return units == null ? Double.NaN : labels.whole(units);
                          })));
    }
    return rows;
  }

  private BigInteger sum(Asset asset, Function<Position, BigInteger> part) {
    return liquidity.positions().now().values().stream()
        .flatMap(positions -> Stream.ofNullable(positions.get(asset.token())))
        .filter(one -> directory.get(one.channel()).row().chainId() == asset.ledger().chainId())
        .map(part)
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  private BigInteger budgetOf(Asset asset) {
    return settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null)).units();
  }

  /** What was last read. A scrape never waits for a provider. */
  private @Nullable BigInteger balanceOf(Asset asset) {
    Chain chain = chains.get(asset.ledger());
    if (asset.token().isZero()) {
      return chain.status().gasBalance();
    }
    Instant now = local.now();
    if (now.isAfter(askedAt.getOrDefault(asset, Instant.EPOCH).plus(WALLET_KEPT))) {
      askedAt.put(asset, now);
      local
          .background()
          .watch(
              "reading the wallet for the metrics",
              chain
                  .balance(asset.token(), local.address())
                  .thenAccept(units -> balances.put(asset, units)));
    }
    return balances.get(asset);
  }

  private static MultiGauge gauge(MeterRegistry registry, String name, String description) {
    return MultiGauge.builder(name).description(description).register(registry);
  }
}
