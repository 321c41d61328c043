package io.sluice.hub.refusal;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.history.EarningTable;
import io.sluice.persistence.history.RefusalTable.Cause;
import io.sluice.persistence.history.RefusalTable.Row;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Says what to do about refusals that the operator could mend, once they have cost fees worth a
 * transaction. Any stranger can run into a limit at will, so for limits only proven payers count.
 */
final class RefusalAlarms {
  static final Duration SHOWN_FOR = Duration.ofHours(1);

  /** Of a whole token, where its worth in gas is unknown. */
  private static final BigInteger REAL_FEE_DIVISOR = BigInteger.valueOf(100);

  private static final Map<Reason, String> LIMITS =
      Map.of(
          Reason.NO_CAPACITY,
          "it has too little for them in the next channel. Deposit there, or raise liquidityTarget,"
              + " payerSharePercent or crossChainLimit",
          Reason.LIMIT_EXCEEDED,
          "they are below a limit. Lower minForward, or between chains revealCost",
          Reason.EXPIRY_TOO_FAR,
          "their locks last too long. Raise maxLockSeconds",
          Reason.BUSY,
          "it or the next channel is too busy. Add a machine, or ban payers that jam");

  private final Chains chains;
  private final Settings settings;
  private final Clock clock;

  /** By the hour, so that a trickle of small fees never adds up to an alarm. */
  private final Map<Map.Entry<Cause, Long>, Row> lately = new HashMap<>();

  private long settingsVersion;

  RefusalAlarms(Chains chains, Settings settings, Clock clock) {
    this.chains = chains;
    this.settings = settings;
    this.clock = clock;
    this.settingsVersion = settings.version();
  }

  synchronized void note(Row row) {
    forgetOld();
    // A quote counts only if its asker could have paid.
    if (!row.key().quote() || row.key().incoming() != null) {
      lately.merge(
          Map.entry(row.key().withoutChannels(), EarningTable.hourOf(row.lastAt())),
          row,
          Row::plus);
    }
  }

  synchronized List<String> all() {
    forgetOld();
    Map<Cause, Row> sums = new HashMap<>();
    lately.forEach((hourly, row) -> sums.merge(hourly.getKey(), row, Row::plus));
    List<String> alarms = new ArrayList<>();
    for (Row sum : sums.values()) {
      for (Asset asset : chains.assets()) {
        if (asset.ledger().chainId() == sum.key().chainId()
            && asset.token().equals(sum.key().token())) {
          adviceOn(sum, asset).ifPresent(advice -> alarms.add(sentence(sum, asset, advice)));
        }
      }
    }
    return alarms.stream().sorted().toList();
  }

  /** After a change of the settings too, since the operator may just have mended the cause. */
  private void forgetOld() {
    boolean changed = settings.version() != settingsVersion;
    settingsVersion = settings.version();
    Instant oldest = clock.instant().minus(SHOWN_FOR);
    lately.values().removeIf(row -> changed || row.lastAt().isBefore(oldest));
  }

  private Optional<String> adviceOn(Row sum, Asset asset) {
    Reason reason = sum.key().reason();
    BigInteger real = realFee(asset);
    // A quote names no amount, so what it cost is unknown.
    boolean costly = sum.key().quote() || sum.fees().compareTo(real) >= 0;
    if (costly
        && reason == Reason.NO_CAPACITY
        && settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null)).isZero()) {
      return Optional.of(
          "it has too little in the next channel, and no budget to lend from. Set liquidityBudget,"
              + " or deposit there");
    }
    if (costly
        && reason == Reason.NO_GAS
        && chains.all().stream().anyMatch(chain -> !chain.view().hasGas())) {
      return Optional.of("it has no gas. Send coin to its address");
    }
    return Optional.ofNullable(LIMITS.get(reason))
        .filter(advice -> sum.provenFees().compareTo(real) >= 0);
  }

  private BigInteger realFee(Asset asset) {
    AssetRules rules = chains.asset(asset).rules();
    Amount reveal = rules.revealCost(chains.get(asset.ledger()).view().gas());
    return reveal.isZero()
        ? rules.wholeUnit().units().divide(REAL_FEE_DIVISOR).max(BigInteger.ONE)
        : reveal.units();
  }

  private String sentence(Row sum, Asset asset, String advice) {
    Denomination unit = chains.asset(asset).denomination();
    return "The hub has lately refused %s of %s on chain %d, %d in all%s: %s. `sluice refusals` names the channels."
        .formatted(
            sum.key().quote() ? "quotes" : "forwards",
            unit.symbol(),
            asset.ledger().chainId(),
            sum.count(),
            sum.key().quote() ? "" : ", and lost " + unit.format(sum.fees()) + " in fees",
            advice);
  }
}
