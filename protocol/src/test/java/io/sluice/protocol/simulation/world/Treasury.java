package io.sluice.protocol.simulation.world;

import io.sluice.protocol.liquidity.Funds;
import io.sluice.protocol.liquidity.LiquidityFacts;
import io.sluice.protocol.liquidity.LiquidityPlan;
import io.sluice.protocol.liquidity.LiquidityRules;
import io.sluice.protocol.liquidity.LiquidityTerms;
import io.sluice.protocol.liquidity.LoanTotal;
import io.sluice.protocol.liquidity.Move;
import io.sluice.protocol.liquidity.Need;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.liquidity.RefusedWithdrawals;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs the rules of a hub's capital. Its budget is what its limits let a forward ask for. */
final class Treasury {
  private static final int ROUND_MILLIS = 500;

  private final World world;
  private final Node hub;
  private final Map<Address, OneAsset> byAsset = new LinkedHashMap<>();

  Treasury(World world, Node hub) {
    this.world = world;
    this.hub = hub;
  }

  void ask(ChannelHost host, Effect.Fund fund) {
    Address asset = fund.forward().hop().asset().token();
    if (byAsset.isEmpty()) {
      world.steps.every(ROUND_MILLIS, () -> byAsset.values().forEach(OneAsset::round));
    }
    BigInteger supplied = Funds.of(host.state(), asset).supplied().add(fund.missing().units());
    byAsset
        .computeIfAbsent(asset, OneAsset::new)
        .needs
        .put(new Need(host.state().id(), fund.forward().id().incoming(), supplied), fund.forward());
  }

  /** A move, and its outcome once that is known. */
  private record Running(Move move, Supplier<Optional<Boolean>> made) {}

  private final class OneAsset {
    final Map<Need, RelayMessage.Forward> needs = new LinkedHashMap<>();
    private final Address asset;
    private final Map<ChannelId, Position> positions = new LinkedHashMap<>();
    private final Map<ChannelId, LoanTotal> totals = new HashMap<>();
    private final Set<ChannelId> failed = new HashSet<>();
    private final List<Running> running = new ArrayList<>();
    private final List<Move> made = new ArrayList<>();

    OneAsset(Address asset) {
      this.asset = asset;
    }

    void round() {
      if (!hub.isUp() || !hub.watcher().view().fresh() || !hub.watcher().view().hasGas()) {
        return;
      }
      running.removeIf(this::hasEnded);
      LiquidityPlan plan = LiquidityRules.decide(facts(), List.copyOf(needs.keySet()));
      plan.moves().forEach(this::start);
      plan.refused()
          .keySet()
          .forEach(
              need ->
                  hostOf(need.channel())
                      .tell(
                          new Input.FromRelay(
                              List.of(new RelayMessage.Unfunded(needs.get(need))))));
      needs.clear();
    }

    private boolean hasEnded(Running one) {
      Optional<Boolean> outcome = one.made().get();
      if (outcome.orElse(false)) {
        made.add(one.move().made());
        totals.put(one.move().channel(), totalOf(one.move().channel()).plus(one.move()));
      } else if (outcome.isPresent()) {
        failed.add(one.move().channel());
      }
      return outcome.isPresent();
    }

    private LiquidityFacts facts() {
      Instant now = world.steps.now();
      LiquidityTerms terms =
          new LiquidityTerms(
              hub.limits.fundable().units(),
              BigInteger.ONE,
              100,
              Duration.ofDays(7),
              Settings.FEE.ppm(),
              0,
              hub.limits.payerSharePercent(),
              BigInteger.ZERO,
              BigInteger.ONE,
              Settings.TIMING);
      List<LiquidityFacts.OfChannel> channels = new ArrayList<>();
      for (ChannelHost host : hub.hosts()) {
        ChannelState state = host.state();
        if (!state.onChain().payouts().containsKey(asset)) {
          Position position =
              positions
                  .getOrDefault(state.id(), Position.first(state, asset, Instant.EPOCH, now))
                  .after(state.status() == ChannelStatus.OPEN, Funds.of(state, asset), now)
                  .connected(world.network.isConnected(hub, host.counterparty()), now);
          positions.put(state.id(), position);
          boolean paused = failed.contains(state.id());
          channels.add(
              new LiquidityFacts.OfChannel(
                  position, totalOf(state.id()), terms, paused, paused, RefusedWithdrawals.NONE));
        }
      }
      List<Move> moves = Stream.concat(made.stream(), running.stream().map(Running::move)).toList();
      return new LiquidityFacts(now, terms, Amount.MAX.units(), channels, moves, List.of());
    }

    private void start(Move move) {
      ChannelHost host = hostOf(move.channel());
      Amount amount = new Amount(move.amount().abs());
      if (!move.isDeposit()) {
        world.pathCounts.count(RarePath.LOAN_TAKEN_BACK);
        Payment withdrawal = world.users.withdraw(host, asset, amount, null);
        running.add(
            new Running(
                move,
                () -> Optional.of(withdrawal.isPaid()).filter(paid -> !withdrawal.isPending())));
        return;
      }
      BigInteger total = Funds.of(host.state(), asset).deposited().add(move.amount());
      world.users.deposit(host, asset, amount);
      running.add(
          new Running(
              move,
              () ->
                  Optional.of(Funds.of(host.state(), asset).deposited().compareTo(total) >= 0)
                      .filter(seen -> seen || host.state().status() != ChannelStatus.OPEN)));
    }

    private LoanTotal totalOf(ChannelId channel) {
      return totals.getOrDefault(channel, LoanTotal.NONE);
    }

    private ChannelHost hostOf(ChannelId channel) {
      return hub.find(channel).orElseThrow();
    }
  }
}
