package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.AssetConfig;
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

/** Moves funds on chain: into and out of channels, and out of the node's own wallet. */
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
            params -> node.channelOf(params).thenCompose(channel -> withdraw(params, channel))),
        new RpcMethod("wallet_get", this::wallet),
        new RpcMethod("wallet_send", this::send));
  }

  static ObjectNode show(AssetConfig asset) {
    return Json.object()
        .put("assetId", asset.token().toString())
        .put("symbol", asset.symbol())
        .put("decimals", asset.decimals());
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

  private CompletableFuture<JsonNode> wallet(Params params) {
    List<Chain> chains =
        params.has("chainId") ? List.of(node.chainOf(params)) : node.services().chains().all();
    Address self = node.services().signer().address();
    return Json.allOf(chains.stream().map(chain -> balances(chain, self)).toList())
        .thenApply(
            balances ->
                Json.object()
                    .put("address", self.toString())
                    .set("chains", Json.array(balances.stream())));
  }

  private static CompletableFuture<JsonNode> balances(Chain chain, Address owner) {
    List<CompletableFuture<ObjectNode>> each =
        chain.config().assets().stream()
            .map(
                asset ->
                    chain
                        .balance(asset.token(), owner)
                        .thenApply(units -> show(asset).put("amount", units.toString())))
            .toList();
    return Json.allOf(each)
        .thenApply(
            balances ->
                Json.object()
                    .put("chainId", chain.config().ledger().chainId())
                    .set("balances", Json.array(balances.stream())));
  }

  private CompletableFuture<JsonNode> send(Params params) {
    Chain chain = node.chainOf(params);
    return chain
        .send(
            "send:" + Inputs.randomId(),
            node.assetOf(params, chain).token(),
            Inputs.positive(params, "amount"),
            Inputs.recipient(params, chain.config().ledger()))
        .thenApply(hash -> Json.object().put("transactionHash", hash.toString()));
  }
}
