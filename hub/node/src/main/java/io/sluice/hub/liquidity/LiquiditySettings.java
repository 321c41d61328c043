package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Loanable;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Gives the rules their terms, from the settings and today's price of gas. */
public record LiquiditySettings(Settings settings, Chains chains) {
  /** With no channel, those of the whole asset. */
  LiquidityTerms termsOf(Asset asset, @Nullable ChannelId channel) {
    SettingTable.Scope scope = Settings.scopeOf(asset, channel);
    Chain chain = chains.get(asset.ledger());
    Gas gas = chain.view().gas();
    AssetRules rules = chains.asset(asset).rules();
    Amount budget = settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null));
    return new LiquidityTerms(
        budget.units(),
        Loanable.target(settings, scope, budget),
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
