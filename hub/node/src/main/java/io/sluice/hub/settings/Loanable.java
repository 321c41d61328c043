package io.sluice.hub.settings;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;

/** What the settings let a hub lend in a channel. */
public final class Loanable {
  private Loanable() {}

  /** The most that a forward out of this channel may lack, and still ask for a deposit. */
  public static Amount most(Settings settings, Asset asset, ChannelId channel) {
    if (!settings.isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
      return Amount.ZERO;
    }
    return settings.get(Setting.LIQUIDITY_TARGET, Settings.scopeOf(asset, channel)).isZero()
        ? Amount.ZERO
        : settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null));
  }
}
