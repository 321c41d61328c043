package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chains;
import io.sluice.protocol.liquidity.LiquidityPlan;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Says what the hub cannot mend by itself about its capital. */
final class LiquidityAlarms {
  private static final Duration SHOWN_FOR = Duration.ofHours(1);

  private final Chains chains;
  private final Clock clock;
  private final Map<Map.Entry<Asset, LiquidityPlan.Shortage>, Instant> lastShort =
      new ConcurrentHashMap<>();
  private final Map<Asset, String> deserted = new ConcurrentHashMap<>();

  LiquidityAlarms(Chains chains, Clock clock) {
    this.chains = chains;
    this.clock = clock;
  }

  void note(Asset asset, LiquidityPlan plan) {
    plan.refused().values().forEach(why -> lastShort.put(Map.entry(asset, why), clock.instant()));
    deserted.compute(
        asset,
        (same, old) -> plan.deserted().isEmpty() ? null : onDeserted(asset, plan.deserted()));
  }

  /** The operator may just have mended a shortage, or removed the asset. */
  void forget() {
    lastShort.clear();
    deserted.keySet().retainAll(chains.assets());
  }

  List<String> all() {
    lastShort.values().removeIf(at -> at.plus(SHOWN_FOR).isBefore(clock.instant()));
    return Stream.concat(
            lastShort.keySet().stream()
                .filter(key -> chains.assets().contains(key.getKey()))
                .flatMap(key -> onShortage(key.getKey(), key.getValue()).stream()),
            deserted.values().stream())
        .sorted()
        .toList();
  }

  private Optional<String> onShortage(Asset asset, LiquidityPlan.Shortage why) {
    String start =
        "The hub has refused payments of %s on chain %d in the last hour: "
            .formatted(chains.asset(asset).symbol(), asset.ledger().chainId());
    return switch (why) {
      case BUDGET ->
          Optional.of(
              start
                  + "its budget is lent, and too little can come back soon. Raise liquidityBudget.");
      case WALLET ->
          Optional.of(start + "its wallet holds less than its budget allows. Fund the wallet.");
      // Any stranger can cause these, and they are no fault of the hub's.
      case HISTORY, CHANNEL -> Optional.empty();
    };
  }

  private String onDeserted(Asset asset, Map<ChannelId, BigInteger> held) {
    BigInteger sum = held.values().stream().reduce(BigInteger.ZERO, BigInteger::add);
    return ("%s of the hub's on chain %d is in channels whose party stays away or signs no withdrawal. There are %d, and"
            + " %s holds the most. The hub closes each by force within liquidityIdleSeconds, or you can run `sluice close --force`.")
        .formatted(
            chains.asset(asset).denomination().format(sum),
            asset.ledger().chainId(),
            held.size(),
            Collections.max(held.entrySet(), Map.Entry.comparingByValue()).getKey());
  }
}
