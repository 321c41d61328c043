package io.sluice.hub.view;

import io.sluice.api.channel.ChannelBalance;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelPayout;
import io.sluice.api.channel.DisputeInfo;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.DisputeSteps;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.List;
import java.util.TreeMap;
import java.util.function.BiFunction;

/** Channels as the API shows them. */
public final class ChannelViews {
  private ChannelViews() {}

  public static ChannelInfo of(ChannelState state, Chains chains) {
    return of(state, chains, payouts(state, state.onChain()));
  }

  /** The same, with the caller's own view of its payouts. */
  public static ChannelInfo of(ChannelState state, Chains chains, List<ChannelPayout> payouts) {
    ChannelParams params = state.params();
    Chain chain = chains.get(params.ledger());
    List<Address> assets = assetsOf(chain);
    boolean closed = state.status() == ChannelStatus.CLOSED;
    var dispute = state.onChain().dispute();
    return new ChannelInfo(
        state.id(),
        params.ledger().chainId(),
        params.alice().signer(),
        params.bob().signer(),
        params.disputeTimeout(),
        Enums.sameName(ChannelInfo.Status.class, state.status()),
        state.status() == ChannelStatus.DISPUTED,
        assets,
        pairs(state, chain, (party, asset) -> closed ? Amount.ZERO : state.spendable(party, asset))
            .stream()
            .map(pair -> new ChannelBalance(payeesOf(params), pair))
            .toList(),
        assets.stream().map(asset -> closed ? BigInteger.ZERO : locked(state, asset)).toList(),
        pairs(
            state,
            chain,
            (party, asset) ->
                chain
                    .unconfirmedDeposits(state.id(), party, state.onChain())
                    .getOrDefault(asset, Amount.ZERO)),
        payouts,
        dispute == null ? null : dispute.deadline(),
        state.status() == ChannelStatus.DISPUTED ? disputeOf(state, chain.view()) : null);
  }

  private static DisputeInfo disputeOf(ChannelState state, ChainView chain) {
    var onChain = state.onChain().dispute();
    DisputeInfo.Step next;
    if (onChain != null && !DisputeSteps.isOver(onChain, chain)) {
      next = DisputeInfo.Step.TIMEOUT;
    } else if (!chain.hasGas()) {
      next = DisputeInfo.Step.GAS;
    } else {
      next = onChain == null ? DisputeInfo.Step.START : DisputeInfo.Step.PAYOUT;
    }
    return new DisputeInfo(
        state.lifecycle().disputing() || onChain == null ? state.self() : state.counterparty(),
        next);
  }

  /** What this view of the ledger shows as paid out, in the order of the assets' addresses. */
  public static List<ChannelPayout> payouts(ChannelState state, OnChain view) {
    return new TreeMap<>(view.payouts())
        .values().stream()
            .map(
                paid ->
                    new ChannelPayout(
                        payeesOf(state.params()),
                        List.of(paid.toAlice(), paid.toBob()),
                        paid.asset(),
                        null,
                        paid.transaction()))
            .toList();
  }

  /** For each asset of the chain, Alice's figure and then Bob's. */
  public static List<List<Amount>> pairs(
      ChannelState state, Chain chain, BiFunction<Address, Address, Amount> ofPartyAndAsset) {
    Address alice = state.params().alice().signer();
    Address bob = state.params().bob().signer();
    return assetsOf(chain).stream()
        .map(
            asset ->
                List.of(ofPartyAndAsset.apply(alice, asset), ofPartyAndAsset.apply(bob, asset)))
        .toList();
  }

  private static BigInteger locked(ChannelState state, Address asset) {
    return state
        .aliceHalf()
        .half()
        .locked(asset)
        .units()
        .add(state.bobHalf().half().locked(asset).units());
  }

  private static List<Address> assetsOf(Chain chain) {
    return chain.config().assets().stream().map(AssetConfig::token).toList();
  }

  private static List<Address> payeesOf(ChannelParams params) {
    return List.of(params.alice().payout(), params.bob().payout());
  }
}
