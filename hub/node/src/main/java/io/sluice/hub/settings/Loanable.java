package io.sluice.hub.settings;

import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;

/** What the settings let a hub lend in a channel. */
public final class Loanable {
  private Loanable() {}

  /** The most that a forward out of this channel may lack, and still ask for a deposit. */
  public static Amount most(Settings settings, Asset asset, ChannelId channel) {
    if (!settings.isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
      return Amount.ZERO;
    }
    Amount budget = settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null));
    return target(settings, Settings.scopeOf(asset, channel), budget).signum() == 0
        ? Amount.ZERO
        : budget;
  }

  /** Unless it is set, it follows from the budget. */
  public static BigInteger target(Settings settings, SettingTable.Scope scope, Amount budget) {
    return settings
        .now()
        .find(Setting.LIQUIDITY_TARGET, scope)
        .map(Amount::units)
        .orElseGet(() -> LiquidityTerms.usualTarget(budget.units()));
  }
}
