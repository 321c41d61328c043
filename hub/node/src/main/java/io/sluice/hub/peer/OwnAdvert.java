package io.sluice.hub.peer;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.HopPricing;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.tcp.Endpoint;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds the hub's own advert from its settings and channels. */
public record OwnAdvert(
    Chains chains, ChannelDirectory directory, Settings settings, HopPricing pricing) {
  private record Funded(Stop to, ChannelId channel, Amount funds) {}

  Advert.Offer offer(@Nullable Endpoint listening, Collection<Address> knownHubs) {
    return settings.get(Setting.ADVERTISE, Scope.NODE)
        ? new Advert.Offer(addresses(settings, listening), links(knownHubs), exchanges())
        : Advert.Offer.NOTHING;
  }

  /** Where others reach the hub. Empty if it does not know. */
  public static List<String> addresses(Settings settings, @Nullable Endpoint listening) {
    List<String> named = settings.get(Setting.ADDRESSES, Scope.NODE).endpoints();
    return !named.isEmpty()
        ? named
        : Optional.ofNullable(listening)
            .filter(wire -> !wire.isEveryInterface())
            .map(Endpoint::toString)
            .stream()
            .toList();
  }

  /** Only channels to other hubs: who its peers are is a hub's own business. */
  private List<Advert.Link> links(Collection<Address> knownHubs) {
    List<Asset> assets = chains.assets();
    return knownHubs.stream()
        .filter(hub -> !directory.with(hub).isEmpty())
        .flatMap(hub -> assets.stream().map(asset -> new Stop(hub, asset)))
        .flatMap(
            to ->
                directory
                    .bestFor(to.node(), to.asset())
                    .filter(
                        entry ->
                            directory.restrictionOf(entry, to.asset().token()) == Restriction.NONE)
                    .map(
                        entry ->
                            new Funded(to, entry.row().id(), entry.available(to.asset().token())))
                    .stream())
        .filter(link -> !link.funds().isZero())
        // The best funded go first, since anyone can pose as a hub and pay us one unit.
        .sorted(Comparator.comparing(Funded::funds).reversed())
        .limit(Advert.MAX_LINKS)
        .sorted(
            Comparator.comparing((Funded link) -> link.to().node())
                .thenComparing(link -> assets.indexOf(link.to().asset())))
        .map(link -> new Advert.Link(link.to(), pricing.baseFee(link.channel(), link.to().asset())))
        .toList();
  }

  private List<Advert.Exchange> exchanges() {
    List<Asset> assets = chains.assets();
    return assets.stream()
        .flatMap(
            to ->
                settings.get(Setting.EXCHANGE, Settings.scopeOf(to, null)).rules().stream()
                    .flatMap(
                        rule ->
                            assets.stream()
                                .filter(rule::takes)
                                .map(from -> new Advert.Exchange(from, to, rule.rate()))))
        .limit(Advert.MAX_EXCHANGES)
        .toList();
  }
}
