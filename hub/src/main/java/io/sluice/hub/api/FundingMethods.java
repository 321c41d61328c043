package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Moves funds into and out of channels. */
record FundingMethods(Api.Backend node) {
  private static final Duration WITHDRAWAL_PATIENCE = Duration.ofMinutes(25);

  List<RpcMethod> all() {
    return List.of(
        new RpcMethod(
            "chan_deposit",
            params ->
                node.channelOf(params)
                    .thenCompose(channel -> deposit(params, channel))
                    .thenApply(node::show)),
        new RpcMethod(
            "chan_withdraw",
            params -> node.channelOf(params).thenCompose(channel -> withdraw(params, channel))));
  }

  private CompletableFuture<ChannelState> deposit(Params params, ChannelState channel) {
    Chain chain = node.chainOf(channel);
    Address asset = node.assetOf(params, chain).token();
    if (!params.has("amount")) {
      return node.channels()
          .await(
              channel.id(),
              state -> !hasUnconfirmed(state, asset),
              chain.config().timing().minDisputeTimeout())
          .thenCompose(state -> node.channels().reconcile(state.params()));
    }
    Amount amount = Inputs.positive(params, "amount");
    if (channel.status() != ChannelStatus.OPEN) {
      throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + channel.status());
    }
    Amount before = channel.onChain().deposited(channel.self(), asset);
    return chain
        .submit(
            "deposit:" + Inputs.randomId(),
            new LedgerCall.Deposit(channel.params(), channel.self(), asset, amount),
            null)
        .thenCompose(
            hash ->
                node.channels()
                    .await(
                        channel.id(),
                        state ->
                            state.onChain().deposited(state.self(), asset).exceeds(before)
                                && !hasUnconfirmed(state, asset),
                        chain.config().timing().staleness()));
  }

  private boolean hasUnconfirmed(ChannelState channel, Address asset) {
    return Stream.of(channel.self(), channel.counterparty())
        .anyMatch(
            party ->
                node.chainOf(channel).unconfirmedDeposits(channel.id(), party).containsKey(asset));
  }

  private CompletableFuture<JsonNode> withdraw(Params params, ChannelState channel) {
    Input.Withdraw command =
        new Input.Withdraw(
            Inputs.paymentId(params),
            node.assetOf(params, node.chainOf(channel)).token(),
            Inputs.positive(params, "amount"),
            Inputs.recipient(params, channel.params().ledger()),
            params
                .optionalAmount("fee")
                .filter(fee -> !fee.isZero() || !node.chainOf(channel).view().hasGas())
                .orElse(null));
    return node.payments()
        .start(node.planner().withdrawal(channel.id(), command))
        .thenCompose(payment -> node.payments().await(payment, WITHDRAWAL_PATIENCE))
        .thenCompose(
            payment -> {
              Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
              if (payment.isPending()) {
                throw Reason.TIMED_OUT.exception(
                    "the withdrawal is still pending, and goes on: follow it as payment "
                        + payment.id());
              }
              String transaction = String.valueOf(payment.result().transaction());
              return node.channels()
                  .state(channel.id())
                  .thenApply(state -> node.show(state).put("transactionHash", transaction));
            });
  }
}
