package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives the rules their terms, from the settings and today's price of gas. */
public record LiquiditySettings(Settings settings, Chains chains) {
  /** Those that {@link #termsOf} reads for a channel. */
  private static final List<Setting<?>> OF_A_CHANNEL =
      List.of(
          Setting.LIQUIDITY_TARGET,
          Setting.LIQUIDITY_CHANNEL_PERCENT,
          Setting.LIQUIDITY_IDLE_SECONDS,
          Setting.FEE_PPM,
          Setting.CAPACITY_FEE_PPM,
          Setting.PAYER_SHARE_PERCENT);

  /** In gas reserves, so that lending the chain's coin leaves the hub able to work. */
  private static final int COIN_KEPT = 4;

  /** All other channels have the asset's terms. */
  Set<ChannelId> withOwnTerms() {
    return OF_A_CHANNEL.stream()
        .flatMap(setting -> settings.now().scopesOf(setting).stream())
        .flatMap(scope -> Stream.ofNullable(scope.channel()))
        .collect(Collectors.toSet());
  }

  /** How much of this balance of the wallet may be lent. */
  BigInteger lendable(Asset asset, BigInteger balance) {
    Gas gas = chains.get(asset.ledger()).view().gas();
    return asset.token().isZero()
        ? balance
            .subtract(gas.priceOf(COIN_KEPT * gas.use().reserve()).units())
            .max(BigInteger.ZERO)
        : balance;
  }

  /** With no channel, those of the whole asset. */
  LiquidityTerms termsOf(Asset asset, @Nullable ChannelId channel) {
    SettingTable.Scope scope = Settings.scopeOf(asset, channel);
    Chain chain = chains.get(asset.ledger());
    Gas gas = chain.view().gas();
    AssetRules rules = chains.asset(asset).rules();
    Amount budget = settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null));
    return new LiquidityTerms(
        budget.units(),
        settings.get(Setting.LIQUIDITY_TARGET, scope).units(),
        settings.get(Setting.LIQUIDITY_CHANNEL_PERCENT, scope),
        Duration.ofSeconds(settings.get(Setting.LIQUIDITY_IDLE_SECONDS, scope)),
        settings.get(Setting.FEE_PPM, scope),
        settings.get(Setting.CAPACITY_FEE_PPM, scope),
        settings.get(Setting.PAYER_SHARE_PERCENT, scope),
        rules.costOf(gas.use().withdrawal(), gas).orElse(Amount.ZERO).units(),
        rules.wholeUnit().units(),
        chain.config().timing());
  }
}
