package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.risk.RiskTotals;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells the operator of a peer with no gas when {@code maxUnsecured} is in the way: an invoice is
 * above it, or a counterparty has left more than half of it unpaid.
 */
public record UnpaidLocks(
    LocalNode local, Chains chains, ChannelDirectory directory, Settings settings) {
  public List<String> alarms() {
    if (local.hub()) {
      return List.of();
    }
    return chains.all().stream()
        .filter(chain -> !chain.view().hasGas())
        .flatMap(chain -> alarmsOn(chain.config()))
        .distinct()
        .sorted()
        .toList();
  }

  /** Refuses an invoice whose every payment this node would itself refuse. */
  public void requireReceivable(Asset asset, Amount amount) {
    ChainView view = chains.get(asset.ledger()).view();
    if (local.hub() || !view.fresh() || view.hasGas()) {
      return;
    }
    List<ChannelRow> open = directory.index().openOn(asset.ledger().chainId());
    BigInteger limit =
        open.stream()
            .collect(
                Collectors.toMap(
                    ChannelRow::counterparty,
                    row -> limitIn(row.id(), asset).units(),
                    BigInteger::max))
            .values()
            .stream()
            .reduce(BigInteger.ZERO, BigInteger::add);
    AssetConfig config = chains.asset(asset);
    boolean dust = config.rules().revealCost(view.gas()).exceeds(amount);
    if (!open.isEmpty() && !dust && amount.units().compareTo(limit) > 0) {
      throw Reason.NO_GAS.exception(
          "with no gas and no watchtower this node takes at most "
              + config.denomination().format(limit)
              + " at a time, so nobody could pay this invoice. Add either, or raise maxUnsecured");
    }
  }

  /** Whoever else uses the totals must hold their lock. */
  public Trust trust(RiskTotals totals) {
    return (asset, locks) -> {
      Chain chain = chains.get(asset.ledger());
      ChainView view = chain.view();
      AssetConfig carried = chain.config().asset(asset.token()).orElse(null);
      if (view.hasGas() || carried == null) {
        return Optional.empty();
      }
      // A channel is counted only once it has loaded.
      boolean loading = directory.loadQueue().isLong();
      Trust trust =
          Trust.within(
              totals,
              carried.rules().revealCost(view.gas()),
              channel ->
                  loading && !directory.isGuarded(channel) ? Amount.ZERO : limitIn(channel, asset));
      synchronized (totals) {
        return trust.reserve(asset, locks);
      }
    };
  }

  private Amount limitIn(ChannelId channel, Asset asset) {
    return directory.isGuarded(channel)
        ? Amount.MAX
        : settings.get(Setting.MAX_UNSECURED, Settings.scopeOf(asset, channel));
  }

  private Stream<String> alarmsOn(ChainConfig chain) {
    return directory.index().openOn(chain.ledger().chainId()).stream()
        .filter(channel -> !directory.isGuarded(channel.id()))
        .flatMap(
            channel ->
                chain.assets().stream()
                    .flatMap(asset -> alarmOf(channel, chain.ledger(), asset).stream()));
  }

  private Optional<String> alarmOf(ChannelRow channel, LedgerId ledger, AssetConfig asset) {
    BigInteger unpaid =
        directory.with(channel.counterparty()).stream()
            .filter(entry -> entry.row().chainId() == channel.chainId())
            .map(entry -> entry.unpaid(asset.token()).units())
            .reduce(BigInteger.ZERO, BigInteger::add);
    Amount limit = limitIn(channel.id(), new Asset(ledger, asset.token()));
    return unpaid.shiftLeft(1).compareTo(limit.units()) > 0
        ? Optional.of(
            channel.counterparty()
                + " has left "
                + asset.denomination().format(unpaid)
                + " unpaid after it had the secrets, so the node takes that much less from it."
                + " Add gas or a watchtower, or raise maxUnsecured.")
        : Optional.empty();
  }
}
