package io.sluice.hub.channel;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** A hub's terms for each hop: those of its settings now, and those that it has quoted. */
public final class HopPricing {
  public static final Duration QUOTE_LIFE = Duration.ofSeconds(60);

  private final Settings settings;
  private final Chains chains;
  private final Clock clock;
  private final Map<Map.Entry<Asset, Stop>, Map<HopTerms, Instant>> quoted =
      new ConcurrentHashMap<>();

  private volatile Instant sweptAt = Instant.EPOCH;

  public HopPricing(Settings settings, Chains chains, Clock clock) {
    this.settings = settings;
    this.chains = chains;
    this.clock = clock;
  }

  /** Without the surcharge, which changes with every payment. */
  public FeeTerms baseFee(ChannelId channel, Asset asset) {
    Scope scope = Settings.scopeOf(asset, channel);
    return new FeeTerms(
        settings.get(Setting.FEE_FLAT, scope), settings.get(Setting.FEE_PPM, scope).intValue());
  }

  /**
   * For forwarding out of this channel; empty if the hub does not take the one asset for the other.
   */
  public Optional<HopTerms> current(Asset from, Asset to, ChannelDirectory.Entry channel) {
    Scope scope = Settings.scopeOf(to, channel.row().id());
    FeeTerms fee =
        baseFee(channel.row().id(), to)
            .withImbalance(
                settings.get(Setting.IMBALANCE_PPM, scope).intValue(),
                channel.available(to.token()),
                channel.theirs(to.token()));
    Duration longest = Duration.ofSeconds(settings.get(Setting.MAX_LOCK_SECONDS, scope));
    ChannelDirectory.Summary summary = channel.summary();
    Duration longestLock =
        summary == null ? longest : Collections.min(List.of(longest, summary.disputeTimeout()));
    Timing in = chains.get(from.ledger()).config().timing();
    if (from.equals(to)) {
      return Optional.of(new HopTerms(fee, in.hopGap(), longestLock));
    }
    // Between chains the secret shows on one and must be mined on the other, whose clock may
    // differ.
    Timing out = chains.get(to.ledger()).config().timing();
    Duration least =
        from.ledger().equals(to.ledger())
            ? in.hopGap()
            : in.hopGap().plus(out.confirmation()).plus(out.staleness());
    return settings.get(Setting.EXCHANGE, scope).rules().stream()
        .filter(rule -> rule.takes(from))
        .findFirst()
        .map(
            rule ->
                new HopTerms(
                    fee, rule.rate(), Collections.max(List.of(least, rule.gap())), longestLock));
  }

  /** Honours these terms from now until the time that it gives. */
  public Instant promise(Asset from, Stop to, HopTerms terms) {
    forgetExpired();
    Instant until = clock.instant().plus(QUOTE_LIFE);
    quoted.compute(
        Map.entry(from, to),
        (hop, earlier) -> {
          Map<HopTerms, Instant> all = earlier == null ? new HashMap<>() : new HashMap<>(earlier);
          all.values().removeIf(clock.instant()::isAfter);
          all.put(terms, until);
          return all;
        });
    return until;
  }

  private void forgetExpired() {
    Instant now = clock.instant();
    if (now.isBefore(sweptAt.plus(QUOTE_LIFE))) {
      return;
    }
    sweptAt = now;
    quoted
        .keySet()
        .forEach(
            hop ->
                quoted.computeIfPresent(
                    hop, (same, all) -> all.values().stream().allMatch(now::isAfter) ? null : all));
  }

  /** The current terms first. */
  List<HopTerms> honoured(Asset from, Stop to, ChannelDirectory.Entry channel) {
    List<HopTerms> all = new ArrayList<>(2);
    current(from, to.asset(), channel).ifPresent(all::add);
    Instant now = clock.instant();
    quoted
        .getOrDefault(Map.entry(from, to), Map.of())
        .forEach(
            (terms, until) -> {
              if (!now.isAfter(until)) {
                all.add(terms);
              }
            });
    return all;
  }
}
