package io.sluice.hub.methods;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.api.channel.ListPendingDeposits;
import io.sluice.api.event.MovedFunds;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.gasless.Funding;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.time.Faults;
import io.sluice.hub.view.ChannelViews;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Moves funds into channels. */
public record FundingMethods(
    Chains chains,
    Channels channels,
    ChannelDirectory directory,
    IdempotencyKeys keys,
    Funding funding)
    implements Methods {

  public CompletableFuture<ChannelInfo> deposit(DepositToChannel request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(
            channel -> {
              Address asset = Parameters.asset(chains, chainOf(channel), request.assetId()).token();
              Amount amount = request.amount();
              if (request.fee() != null && (amount == null || asset.isZero())) {
                throw Errors.invalid(
                    "fee", "goes only with an amount of a token: the coin pays for its own gas");
              }
              return amount == null
                  ? chainOf(channel).lookNow().thenCompose(looked -> awaitOthers(channel, asset))
                  : send(Parameters.givenId(request), channel, asset, amount, request.fee());
            })
        .thenApply(state -> ChannelViews.of(state, chains));
  }

  public CompletableFuture<List<MovedFunds>> pending(ListPendingDeposits request) {
    return funding.pending();
  }

  private CompletableFuture<ChannelState> awaitOthers(ChannelState channel, Address asset) {
    return channels
        .await(
            channel.id(),
            state -> !hasUnconfirmed(state, asset),
            chainOf(channel).config().timing().minDisputeTimeout())
        .thenCompose(state -> reconciled(state));
  }

  private CompletableFuture<ChannelState> send(
      @Nullable PaymentId id,
      ChannelState channel,
      Address asset,
      Amount amount,
      @Nullable Amount feeLimit) {
    return keys.forChainCall(
            id,
            channel.params().ledger().chainId(),
            "deposit %s %s %s".formatted(channel.id(), asset, amount),
            directory.get(channel.id()).row().openedAt())
        .thenCompose(key -> funding.deposit(key, channel, asset, amount, feeLimit))
        .thenCompose(
            way ->
                Faults.afterStart(
                    "the deposit",
                    switch (way) {
                      case SENT_NOW -> onceCounted(channel, asset);
                      // An earlier call's deposit may be in this state already.
                      case SENT_EARLIER -> reconciled(channel);
                      case THROUGH_HUB -> channels.state(channel.id());
                    }));
  }

  private CompletableFuture<ChannelState> onceCounted(ChannelState before, Address asset) {
    Amount earlier = before.onChain().deposited(before.self(), asset);
    return channels.await(
        before.id(),
        state ->
            state.onChain().deposited(state.self(), asset).exceeds(earlier)
                && !hasUnconfirmed(state, asset),
        chainOf(before).config().timing().staleness());
  }

  private CompletableFuture<ChannelState> reconciled(ChannelState channel) {
    Chain chain = chainOf(channel);
    return chain
        .forCaller(() -> chain.readChannel(channel.params(), channel.onChain()::endsWith))
        .thenCompose(events -> channels.ask(channel.id(), new Input.FromChain(events)));
  }

  private boolean hasUnconfirmed(ChannelState channel, Address asset) {
    return Stream.of(channel.self(), channel.counterparty())
        .anyMatch(
            party ->
                chainOf(channel)
                    .unconfirmedDeposits(channel.id(), party, channel.onChain())
                    .containsKey(asset));
  }

  private Chain chainOf(ChannelState channel) {
    return chains.get(channel.params().ledger());
  }
}
