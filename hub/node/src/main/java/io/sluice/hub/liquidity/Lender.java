package io.sluice.hub.liquidity;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Funder;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.node.LiquidityTable.Move;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Takes on the deposits that forwards need, within the operator's budget. {@link LoanTransfers}
 * makes them. Each is at least the target, so that tiny payments cannot use up the hub's gas.
 */
public final class Lender implements Funder {
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofMinutes(1);

  private final AtomicReference<Loans> loans = new AtomicReference<>(Loans.NONE);
  private final Settings settings;
  private final Chains chains;
  private final Clock clock;
  private final Map<Map.Entry<ChannelId, Address>, Instant> pausedUntil = new ConcurrentHashMap<>();

  public Lender(Settings settings, Chains chains, Clock clock, List<Move> stored) {
    this.chains = chains;
    this.settings = settings;
    this.clock = clock;
    stored.forEach(move -> change(now -> now.with(move)));
  }

  /** What the hub has deposited by itself, and has yet to get back. */
  public BigInteger outstanding(Asset asset) {
    return loans().outstanding(asset);
  }

  public LoanTotals totals() {
    return totalsOf(loans());
  }

  private LoanTotals totalsOf(Loans now) {
    if (!settings.isSetAnywhere(Setting.LIQUIDITY_BUDGET)) {
      return LoanTotals.NONE;
    }
    return new LoanTotals(
        chains.assets().stream()
            .collect(
                Collectors.toMap(asset -> asset, asset -> Amount.clamped(now.outstanding(asset)))),
        now.pending().stream()
            .collect(
                Collectors.toMap(
                    move -> Map.entry(move.channel(), move.token()),
                    move -> Amount.clamped(move.amount()))),
        pausedUntil.keySet().stream()
            .filter(place -> isPaused(place.getKey(), place.getValue()))
            .collect(Collectors.toSet()));
  }

  @Override
  public Amount fundable(ChannelState channel, Asset asset) {
    return totals().fundable(settings, channel, asset);
  }

  @Override
  public void fund(ChannelState channel, Address token, Amount missing) {
    Asset asset = new Asset(channel.params().ledger(), token);
    change(
        now -> {
          BigInteger room = totalsOf(now).room(settings, channel, asset);
          if (now.pendingIn(channel.id(), token).isPresent()
              || room.compareTo(missing.units()) < 0) {
            return now;
          }
          BigInteger amount = missing.units().add(target(channel.id(), asset).units()).min(room);
          return now.withPlanned(
              new Move(
                  "liquidity-" + UUID.randomUUID(),
                  channel.id(),
                  asset.ledger().chainId(),
                  token,
                  amount,
                  true));
        });
  }

  Loans loans() {
    return Objects.requireNonNull(loans.get());
  }

  /** The step may run more than once. */
  void change(UnaryOperator<Loans> step) {
    loans.updateAndGet(step);
  }

  void pause(Move failed) {
    pausedUntil.values().removeIf(clock.instant()::isAfter);
    pausedUntil.put(
        Map.entry(failed.channel(), failed.token()), clock.instant().plus(PAUSE_AFTER_FAILURE));
  }

  boolean isPaused(ChannelId channel, Address token) {
    return clock
        .instant()
        .isBefore(pausedUntil.getOrDefault(Map.entry(channel, token), Instant.MIN));
  }

  private Amount target(ChannelId channel, Asset asset) {
    return settings.get(Setting.LIQUIDITY_TARGET, Settings.scopeOf(asset, channel));
  }
}
