package io.sluice.hub.methods;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.WithdrawFromChannel;
import io.sluice.api.channel.WithdrawalReceipt;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.payment.Payments;
import io.sluice.hub.payment.Planner;
import io.sluice.hub.payout.Income;
import io.sluice.hub.time.Faults;
import io.sluice.hub.view.ChannelViews;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Takes funds out of channels. */
public record WithdrawalMethods(
    Chains chains, Channels channels, Planner planner, Payments payments, Income income)
    implements Methods {
  private static final Duration PATIENCE = Duration.ofMinutes(25);

  public CompletableFuture<WithdrawalReceipt> withdraw(WithdrawFromChannel request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(channel -> start(request, chains.get(channel.params().ledger())))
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

  private CompletableFuture<PaymentRecord> start(WithdrawFromChannel request, Chain chain) {
    Input.Withdraw command =
        new Input.Withdraw(
            Parameters.paymentId(request),
            Parameters.asset(chains, chain, request.assetId()).token(),
            request.amount(),
            Parameters.payable("recipient", request.recipient(), chain.config()::canPay),
            Optional.ofNullable(request.fee())
                .filter(fee -> !fee.isZero() || !chain.view().hasGas())
                .orElse(null));
    return payments
        .findSent(command.payment())
        .thenCompose(
            earlier -> earlier.isPresent() ? completedFuture(null) : requireTaken(chain, command))
        .thenCompose(
            taken -> payments.start(planner.withdrawal(request.channelAddress(), command)));
  }

  /** The ledger would keep refused funds as a credit, which a contract may have no way to claim. */
  private static CompletableFuture<Void> requireTaken(Chain chain, Input.Withdraw command) {
    String symbol = chain.config().asset(command.asset()).orElseThrow().symbol();
    return chain
        .forCaller(() -> chain.isRefused(command.asset(), command.amount(), command.recipient()))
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
