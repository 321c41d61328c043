package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.risk.Duty;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** How much of each asset the calls that end a channel would protect. None is underestimated. */
final class AmountsAtStake {
  private AmountsAtStake() {}

  /**
   * The duty to hand our newer halves to a dispute, if there is still time and it is worth the gas.
   */
  static Optional<Duty> answer(ChannelState state, ChainView chain, Worth worth) {
    ChainEvent.Disputed dispute = state.onChain().dispute();
    if (dispute == null || state.onChain().concluded() || DisputeSteps.isOver(dispute, chain)) {
      return Optional.empty();
    }
    Map<Address, Amount> stakes =
        byAsset(
            state,
            asset ->
                change(state, dispute.aliceHalf(), asset)
                    .add(change(state, dispute.bobHalf(), asset)));
    // The other party chooses how many locks there are, so their gas must not deter us.
    return worth.mayPayFor(worth.use().answerDispute(), stakes)
        ? Optional.of(
            new Duty(
                state.params().ledger(),
                worth.use().answerDispute() + gasOfLocks(state, worth.use()),
                worth.inGas(stakes)))
        : Optional.empty();
  }

  /** Our share, if the channel is paid out on these halves. */
  static Map<Address, Amount> payout(ChannelState state, Half ours, Half theirs) {
    return byAsset(
        state,
        asset ->
            remaining(state, state.self(), asset)
                .add(theirs.total(asset).paid().units())
                .add(mayStillPay(state, theirs, asset))
                .subtract(ours.total(asset).paid().units()));
  }

  /** Both parties' shares. */
  static Map<Address, Amount> holdings(ChannelState state) {
    return byAsset(
        state,
        asset ->
            remaining(state, state.self(), asset)
                .add(remaining(state, state.counterparty(), asset)));
  }

  static long gasOfLocks(ChannelState state, GasUse use) {
    return use.ofLocks(state.aliceHalf().half()) + use.ofLocks(state.bobHalf().half());
  }

  /** How far the payout could move, either way, if our version of this half replaced it. */
  private static BigInteger change(ChannelState state, Half onChain, Address asset) {
    Half held = state.halfOf(onChain.payer()).half();
    if (held.version() <= onChain.version()) {
      return BigInteger.ZERO;
    }
    return held.total(asset)
        .paid()
        .units()
        .subtract(onChain.total(asset).paid().units())
        .abs()
        .add(mayStillPay(state, held, asset))
        .add(onChain.locked(asset).units());
  }

  private static BigInteger mayStillPay(ChannelState state, Half half, Address asset) {
    return half.locks().stream()
        .filter(lock -> lock.asset().equals(asset) && !hasFailed(state, half.payer(), lock))
        .map(lock -> lock.amount().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  private static boolean hasFailed(ChannelState state, Address payer, Lock lock) {
    return payer.equals(state.self())
        ? state
            .outgoing()
            .intents()
            .find(lock.id())
            .filter(intent -> intent.ending() instanceof Ending.Dead)
            .isPresent()
        : state
            .incoming()
            .find(lock.id())
            .filter(incoming -> incoming.handling() instanceof Handling.Failed)
            .isPresent();
  }

  private static BigInteger remaining(ChannelState state, Address party, Address asset) {
    return state
        .onChain()
        .deposited(party, asset)
        .units()
        .subtract(state.onChain().withdrawn(party, asset).units());
  }

  private static Map<Address, Amount> byAsset(
      ChannelState state, Function<Address, BigInteger> amount) {
    return state.onChain().unpaidAssets().stream()
        .collect(Collectors.toMap(asset -> asset, asset -> Amount.clamped(amount.apply(asset))));
  }
}
