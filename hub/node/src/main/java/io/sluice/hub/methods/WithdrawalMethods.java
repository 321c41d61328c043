package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.api.channel.QuoteWithdrawal;
import io.sluice.api.channel.WithdrawFromChannel;
import io.sluice.api.channel.WithdrawalQuote;
import io.sluice.api.channel.WithdrawalReceipt;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.gasless.HubFees;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payout.Income;
import io.sluice.hub.time.Faults;
import io.sluice.hub.view.ChannelViews;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes funds out of channels. */
public record WithdrawalMethods(
    Chains chains,
    Channels channels,
    Planner planner,
    Payments payments,
    Income income,
    HubFees fees)
    implements Methods {
  private static final Duration PATIENCE = Duration.ofMinutes(25);

  public CompletableFuture<WithdrawalReceipt> withdraw(WithdrawFromChannel request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(channel -> start(request, channel))
        .thenCompose(payment -> payments.await(payment, PATIENCE))
        .thenCompose(
            payment -> {
              Optional.ofNullable(payment.result().failure()).ifPresent(Failure::raise);
              if (payment.isPending()) {
                throw Reason.TIMED_OUT.exception(
                    "the withdrawal is still pending, and goes on: follow it as payment "
                        + payment.id());
              }
              return Faults.afterStart("payment " + payment.id(), receiptFor(payment));
            });
  }

  public CompletableFuture<WithdrawalQuote> quote(QuoteWithdrawal request) {
    return channels.state(request.channelAddress()).thenCompose(channel -> quote(request, channel));
  }

  private CompletableFuture<WithdrawalQuote> quote(QuoteWithdrawal request, ChannelState channel) {
    Chain chain = chains.get(channel.params().ledger());
    Address asset = Parameters.asset(chains, chain, request.assetId()).token();
    Address recipient =
        Parameters.payable("recipient", request.recipient(), chain.config()::canPay);
    return new WithdrawalQuotes(chains, fees)
        .of(channel, asset, request.amount(), offerOf(request.fee(), chain))
        .thenCompose(
            quote ->
                quote.failure() != null
                    ? completedFuture(quote)
                    : requireTaken(chain, asset, request.amount(), recipient)
                        .thenApply(taken -> quote));
  }

  /** A node with gas takes a fee of zero for none. */
  private static @Nullable Amount offerOf(@Nullable Amount fee, Chain chain) {
    return fee != null && fee.isZero() && chain.view().hasGas() ? null : fee;
  }

  private CompletableFuture<PaymentRecord> start(
      WithdrawFromChannel request, ChannelState channel) {
    Chain chain = chains.get(channel.params().ledger());
    PaymentId id = Parameters.paymentId(request);
    Address asset = Parameters.asset(chains, chain, request.assetId()).token();
    Address recipient =
        Parameters.payable("recipient", request.recipient(), chain.config()::canPay);
    Amount offered = offerOf(request.fee(), chain);
    Function<@Nullable Amount, Input.Withdraw> command =
        fee -> new Input.Withdraw(id, asset, request.amount(), recipient, fee);
    return payments
        .findSent(id)
        .thenCompose(
            earlier -> {
              if (earlier.isPresent()) {
                return completedFuture(
                    command.apply(requireNonNullElse(offered, earlier.get().fee())));
              }
              return requireTaken(chain, asset, request.amount(), recipient)
                  .thenCompose(
                      taken ->
                          offered == null && fees.lacksGas(channel)
                              ? hubsFee(channel, asset, request.amount()).thenApply(command)
                              : completedFuture(command.apply(offered)));
            })
        .thenCompose(agreed -> payments.start(planner.withdrawal(channel.id(), agreed)));
  }

  /** Null for a hub that names no fee, and may still take one that the user offers. */
  private CompletableFuture<@Nullable Amount> hubsFee(
      ChannelState channel, Address asset, Amount amount) {
    return fees.agree(channel, asset, GaslessMessage.Service.WITHDRAWAL, amount, null)
        .exceptionallyCompose(
            error -> HubFees.isNotOffered(error) ? completedFuture(null) : failedFuture(error));
  }

  /** The ledger would keep refused funds as a credit, which a contract may have no way to claim. */
  private static CompletableFuture<Void> requireTaken(
      Chain chain, Address asset, Amount amount, Address recipient) {
    String symbol = chain.config().asset(asset).orElseThrow().symbol();
    return chain
        .forCaller(() -> chain.isRefused(asset, amount, recipient))
        .thenAccept(
            refused -> {
              if (refused) {
                throw Reason.TRANSACTION_FAILED.exception(
                    recipient
                        + " does not take "
                        + symbol
                        + " from the ledger, so nothing was withdrawn");
              }
            });
  }

  private CompletableFuture<WithdrawalReceipt> receiptFor(PaymentRecord made) {
    Bytes32 transaction = Objects.requireNonNull(made.result().transaction());
    return channels
        .state(made.channel())
        .thenCombine(
            income.isCredited(
                new CreditTable.Transfer(
                    transaction, made.counterparty(), made.asset(), made.amount())),
            (state, credited) ->
                new WithdrawalReceipt(
                    ChannelViews.of(state, chains), transaction, credited ? true : null));
  }
}
