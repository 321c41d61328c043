package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.channel.CapacityReceipt;
import io.sluice.api.channel.RequestCapacity;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.liquidity.CapacityPurchases;
import io.sluice.hub.time.Faults;
import io.sluice.hub.view.ChannelViews;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.math.BigInteger;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Asks a hub for capacity. */
public record CapacityMethods(Chains chains, Channels channels, CapacityPurchases purchases)
    implements Methods {
  private static final Duration PATIENCE = Duration.ofMinutes(25);
  private static final BigInteger HUNDRED = BigInteger.valueOf(100);

  public CompletableFuture<CapacityReceipt> request(RequestCapacity request) {
    Amount maxFee =
        requireNonNullElse(request.maxFee(), new Amount(request.amount().units().divide(HUNDRED)));
    return channels
        .state(request.channelAddress())
        .thenCompose(
            channel -> {
              if (channel.status() != ChannelStatus.OPEN) {
                throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + channel.status());
              }
              Asset asset =
                  Parameters.asset(
                      chains, chains.get(channel.params().ledger()), request.assetId());
              return purchases.buy(
                  Parameters.paymentId(request), channel, asset, request.amount(), maxFee);
            })
        .thenCompose(fee -> Faults.afterStart("the hub's deposit", onceReceivable(request, fee)));
  }

  private CompletableFuture<CapacityReceipt> onceReceivable(RequestCapacity request, Amount fee) {
    Predicate<ChannelState> receivable =
        channel ->
            !request.amount().exceeds(channel.spendable(channel.counterparty(), request.assetId()));
    Chain chain = chains.get(channels.directory().get(request.channelAddress()).row().chainId());
    Expectation deposit = Expectation.own(chain.view().headTime());
    return channels
        .await(
            request.channelAddress(),
            channel -> {
              // An idle node looks at the chain only about once a minute.
              chain.expect(deposit);
              return receivable.test(channel) || channel.status() != ChannelStatus.OPEN;
            },
            PATIENCE)
        .thenApply(
            channel -> {
              if (!receivable.test(channel)) {
                throw Reason.TIMED_OUT.exception(
                    "the hub has agreed, and its deposit has yet to count");
              }
              return new CapacityReceipt(ChannelViews.of(channel, chains), fee);
            });
  }
}
