package io.sluice.hub.liquidity;

import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.Map;
import java.util.Set;

/**
 * A hub's loans at one moment.
 *
 * @param outstanding what has left the wallet and not come back
 * @param underWay by channel and token, the move that has begun; zero for a return
 * @param paused where a move has lately failed
 */
public record LoanTotals(
    Map<Asset, Amount> outstanding,
    Map<Map.Entry<ChannelId, Address>, Amount> underWay,
    Set<Map.Entry<ChannelId, Address>> paused) {
  public static final LoanTotals NONE = new LoanTotals(Map.of(), Map.of(), Set.of());

  /** See {@link io.sluice.hub.channel.Funder#fundable}. */
  public Amount fundable(Settings settings, ChannelState channel, Asset asset) {
    if (!settings.isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
      return Amount.ZERO;
    }
    Amount coming = underWay.getOrDefault(Map.entry(channel.id(), asset.token()), Amount.ZERO);
    return Amount.clamped(coming.units().add(room(settings, channel, asset)));
  }

  /** What is left of the budget, and of the part of it that one channel may hold unspent. */
  BigInteger room(Settings settings, ChannelState channel, Asset asset) {
    SettingTable.Scope scope = Settings.scopeOf(asset, channel.id());
    Amount target = settings.get(Setting.LIQUIDITY_TARGET, scope);
    BigInteger budget =
        settings.get(Setting.LIQUIDITY_BUDGET, Settings.scopeOf(asset, null)).units();
    BigInteger left = budget.subtract(outstanding.getOrDefault(asset, Amount.ZERO).units());
    if (target.isZero()
        || left.compareTo(target.units()) < 0
        || paused.contains(Map.entry(channel.id(), asset.token()))) {
      return BigInteger.ZERO;
    }
    long percent = settings.get(Setting.LIQUIDITY_CHANNEL_PERCENT, scope);
    BigInteger unspent =
        channel
            .available(asset.token())
            .units()
            .add(channel.outgoing().intents().held(asset.token()));
    BigInteger part =
        budget
            .multiply(BigInteger.valueOf(percent))
            .divide(BigInteger.valueOf(100))
            .subtract(unspent);
    return part.compareTo(target.units()) < 0 ? BigInteger.ZERO : left.min(part);
  }
}
