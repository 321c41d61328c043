package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.CHANNEL;
import static io.sluice.hub.methods.Shapes.CHANNEL_FIELDS;
import static io.sluice.hub.methods.Shapes.IGNORED;
import static io.sluice.hub.methods.Shapes.ONE_CHANNEL;
import static io.sluice.hub.methods.Shapes.WORD;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Spec;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.time.Faults;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Moves funds into and out of channels. */
record FundingMethods(Api.Backend node) {
  private static final Duration WITHDRAWAL_PATIENCE = Duration.ofMinutes(25);
  private static final Schema IN_CHANNEL =
      ONE_CHANNEL.with("assetId", ADDRESS).with("meta?", IGNORED);

  static final List<RpcMethod<FundingMethods>> ALL =
      List.of(
          Spec.of(
                  "chan_deposit",
                  "Funds a channel from the node's wallet, or waits for what others sent.")
              .takes(IN_CHANNEL.with("amount?", AMOUNT).with("paymentId?", TEXT))
              .gives(CHANNEL)
              .by(
                  (it, params) ->
                      it.node
                          .channelOf(params)
                          .thenCompose(channel -> it.deposit(params, channel))
                          .thenApply(it.node::show)),
          Spec.of("chan_withdraw", "Takes funds out of a channel, which stays open.")
              .takes(
                  IN_CHANNEL
                      .with("amount fee?", AMOUNT)
                      .with("recipient", ADDRESS)
                      .with("paymentId?", TEXT))
              .gives(CHANNEL_FIELDS.with("transactionHash", WORD).with("credited?", Schema.BOOLEAN))
              .by(
                  (it, params) ->
                      it.node
                          .channelOf(params)
                          .thenCompose(channel -> it.withdraw(params, channel))));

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
    return node.keyOf(
            params,
            chain,
            "deposit %s %s %s".formatted(channel.id(), asset, amount),
            node.channels().directory().get(channel.id()).row().openedAt())
        .thenCompose(
            key -> {
              if (!key.submitted() && channel.status() != ChannelStatus.OPEN) {
                throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + channel.status());
              }
              return node.deposits()
                  .send(key.value(), channel, asset, amount)
                  .thenCompose(
                      hash ->
                          Faults.afterStart(
                              "the deposit",
                              // An earlier call's deposit may be in this state already.
                              key.submitted()
                                  ? node.channels().reconcile(channel.params())
                                  : onceCounted(channel, asset)));
            });
  }

  private CompletableFuture<ChannelState> onceCounted(ChannelState before, Address asset) {
    Amount earlier = before.onChain().deposited(before.self(), asset);
    return node.channels()
        .await(
            before.id(),
            state ->
                state.onChain().deposited(state.self(), asset).exceeds(earlier)
                    && !hasUnconfirmed(state, asset),
            node.chainOf(before).config().timing().staleness());
  }

  private boolean hasUnconfirmed(ChannelState channel, Address asset) {
    return Stream.of(channel.self(), channel.counterparty())
        .anyMatch(
            party ->
                node.chainOf(channel)
                    .unconfirmedDeposits(channel.id(), party, channel.onChain())
                    .containsKey(asset));
  }

  private CompletableFuture<JsonNode> withdraw(Params params, ChannelState channel) {
    Input.Withdraw command =
        new Input.Withdraw(
            Inputs.paymentId(params),
            node.assetOf(params, node.chainOf(channel)).token(),
            Inputs.positive(params, "amount"),
            Inputs.recipient(params, node.chainOf(channel).config()),
            params
                .optionalAmount("fee")
                .filter(fee -> !fee.isZero() || !node.chainOf(channel).view().hasGas())
                .orElse(null));
    return node.payments()
        .find(command.payment(), PaymentRow.Direction.SENT)
        .thenCompose(
            earlier ->
                earlier.isPresent()
                    ? CompletableFuture.completedFuture(null)
                    : requireTaken(node.chainOf(channel), command))
        .thenCompose(
            taken -> node.payments().start(node.planner().withdrawal(channel.id(), command)))
        .thenCompose(payment -> node.payments().await(payment, WITHDRAWAL_PATIENCE))
        .thenCompose(
            payment -> {
              Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
              if (payment.isPending()) {
                throw Reason.TIMED_OUT.exception(
                    "the withdrawal is still pending, and goes on: follow it as payment "
                        + payment.id());
              }
              return Faults.afterStart("payment " + payment.id(), showWithdrawn(payment));
            });
  }

  /** The ledger would keep the funds as a credit, which a contract may have no way to claim. */
  private static CompletableFuture<Void> requireTaken(Chain chain, Input.Withdraw command) {
    String symbol = chain.config().asset(command.asset()).orElseThrow().symbol();
    return chain
        .isRefused(command.asset(), command.amount(), command.recipient())
        .thenAccept(
            refused -> {
              if (refused) {
                throw Reason.TRANSACTION_FAILED.exception(
                    command.recipient()
                        + " does not take "
                        + symbol
                        + " from the ledger, so nothing was withdrawn");
              }
            });
  }

  private CompletableFuture<JsonNode> showWithdrawn(PaymentRow made) {
    Bytes32 transaction = Objects.requireNonNull(made.result().transaction());
    return node.channels()
        .state(made.channel())
        .thenCombine(
            node.income()
                .isCredited(
                    new CreditTable.Transfer(
                        transaction, made.counterparty(), made.asset(), made.amount())),
            (state, credited) -> {
              ObjectNode json = node.show(state).put("transactionHash", transaction.toString());
              return credited ? json.put("credited", true) : json;
            });
  }
}
