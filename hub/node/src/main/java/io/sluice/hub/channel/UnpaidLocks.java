package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells the operator of a peer with no gas when a counterparty has used up much of its trust. */
public record UnpaidLocks(ChannelServices services) {
  public List<String> alarms() {
    if (services.hub()) {
      return List.of();
    }
    return services.directory().all().stream()
        .filter(entry -> entry.mayBeOpen() && !services.guarded().contains(entry.row().id()))
        .flatMap(entry -> alarmsOf(entry.row()))
        .distinct()
        .sorted()
        .toList();
  }

  private Stream<String> alarmsOf(ChannelRow channel) {
    Chain chain = services.chains().get(channel.chainId());
    return chain.view().hasGas()
        ? Stream.empty()
        : chain.config().assets().stream()
            .flatMap(asset -> alarmOf(channel, chain.config().ledger(), asset).stream());
  }

  private Optional<String> alarmOf(ChannelRow channel, LedgerId ledger, AssetConfig asset) {
    BigInteger unpaid =
        services.directory().with(channel.counterparty()).stream()
            .filter(entry -> entry.row().chainId() == channel.chainId())
            .map(entry -> entry.unpaid(asset.token()).units())
            .reduce(BigInteger.ZERO, BigInteger::add);
    Amount limit =
        services
            .settings()
            .get(
                Setting.MAX_UNSECURED,
                Settings.scopeOf(new Asset(ledger, asset.token()), channel.id()));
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
