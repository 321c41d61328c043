package io.sluice.hub.channel;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Loanable;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Answers what the rules of one channel ask about the rest of their hub. */
public final class Relay {
  final LoadCounter counter = new LoadCounter();

  private final Chains chains;
  private final ChannelDirectory directory;
  private final Settings settings;
  private final HopPricing pricing;

  public Relay(Chains chains, ChannelDirectory directory, Settings settings, HopPricing pricing) {
    this.chains = chains;
    this.directory = directory;
    this.settings = settings;
    this.pricing = pricing;
  }

  /** For one decision. */
  Router routerOf(ChannelState state) {
    return new ChannelRouter(state);
  }

  /** It remembers its answers, since a batch asks the same few questions many times. */
  private final class ChannelRouter implements Router {
    private final ChannelId channel;
    private final LedgerId ledger;
    private final Map<Map.Entry<Asset, Stop>, Optional<Route>> routes = new HashMap<>();
    private final Map<Address, ForwardLimits> limits = new HashMap<>();

    ChannelRouter(ChannelState state) {
      this.channel = state.id();
      this.ledger = state.params().ledger();
    }

    @Override
    public Optional<Route> find(Asset from, Hop hop) {
      Stop to = new Stop(hop.node(), hop.asset());
      return routes.computeIfAbsent(Map.entry(from, to), first -> route(from, to));
    }

    @Override
    public ForwardLimits limits(Address token) {
      return limits.computeIfAbsent(token, first -> limitsOf(new Asset(ledger, token)));
    }

    @Override
    public int payerLocks(Address token) {
      return settings
          .get(Setting.PAYER_MAX_LOCKS, Settings.scopeOf(new Asset(ledger, token), channel))
          .intValue();
    }

    @Override
    public Amount frontedLimit(Asset incoming) {
      return settings.get(Setting.MAX_FRONTED, Settings.scopeOf(incoming, null));
    }

    @Override
    public Amount crossChainLimit(Asset outgoing) {
      return settings.get(Setting.CROSS_CHAIN_LIMIT, Settings.scopeOf(outgoing, null));
    }

    @Override
    public int payerSharePercent(Asset outgoing) {
      return settings.get(Setting.PAYER_SHARE_PERCENT, Settings.scopeOf(outgoing, null)).intValue();
    }

    @Override
    public HubLoad load() {
      return counter.load();
    }

    private Optional<Route> route(Asset from, Stop to) {
      return directory
          .bestFor(to.node(), to.asset())
          .filter(
              entry ->
                  chains.get(entry.row().chainId()).config().asset(to.asset().token()).isPresent())
          .map(
              entry ->
                  new Route(
                      entry.row().id(),
                      pricing.honoured(from, to, entry),
                      settings
                          .get(
                              Setting.PAYER_MAX_LOCKS,
                              Settings.scopeOf(to.asset(), entry.row().id()))
                          .intValue()))
          .filter(route -> !route.terms().isEmpty());
    }

    private ForwardLimits limitsOf(Asset asset) {
      Scope scope = Settings.scopeOf(asset, channel);
      return new ForwardLimits(
          settings.get(Setting.MIN_FORWARD, scope),
          Duration.ofSeconds(settings.get(Setting.MAX_LOCK_SECONDS, scope)),
          settings.get(Setting.PAYER_SHARE_PERCENT, scope).intValue(),
          settings.get(Setting.HOLD_FOR_OFFLINE, scope),
          Loanable.most(settings, asset, channel));
    }
  }
}
