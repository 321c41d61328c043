package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.message.ChannelMessage.SubmitWithdrawal;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.state.WithdrawalOrder;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * Takes funds out of an open channel: first a co-signed half that sets them aside, then the chain.
 */
final class Withdrawing {
  private static final Failure OVERTAKEN =
      Reason.TRANSACTION_FAILED.because(
          "the withdrawal was not made; its funds are part of the channel's payout");

  private Withdrawing() {}

  static Optional<Failure> onCommand(Draft draft, Input.Withdraw command) {
    Amount fee = command.fee();
    BigInteger total = command.amount().units().add(fee == null ? BigInteger.ZERO : fee.units());
    if (command.amount().isZero() || !Amount.fits(total)) {
      return Optional.of(
          Reason.INVALID_AMOUNT.because("the amount is zero, or too large with its fee"));
    }
    // Such an order could never execute, and every later one would wait behind it.
    if (!draft.state().params().ledger().canPay(command.recipient())) {
      return Optional.of(
          Reason.TRANSACTION_FAILED.because(
              "the contract does not pay out to " + command.recipient()));
    }
    if (fee == null && draft.chain().fresh() && !draft.chain().hasGas()) {
      return Optional.of(
          Reason.NO_GAS.because(
              "the node has no gas: fund it, or offer the hub a fee to submit the withdrawal"));
    }
    Origin origin = new Origin.Withdrawing(command.payment(), command.recipient());
    return SpendQueue.queue(
        draft, new Operation.Withdraw(command.asset(), new Amount(total), fee), origin);
  }

  /** Why we would not submit the counterparty's withdrawal, if it asks us to. */
  static Optional<Failure> faultOfFee(Draft draft, Operation.Withdraw withdraw) {
    Amount fee = withdraw.fee();
    if (fee == null) {
      return Optional.empty();
    }
    if (!draft.node.hub() || !draft.chain().hasGas()) {
      return Optional.of(Reason.NO_GAS.because("the other party cannot submit a withdrawal"));
    }
    Amount least = leastFee(draft, withdraw.asset());
    if (least.equals(Amount.MAX)) {
      return Optional.of(
          Reason.FEE_TOO_LOW.because("the hub submits no withdrawals of this asset"));
    }
    return least.exceeds(fee)
        ? Optional.of(
            Reason.FEE_TOO_LOW.because(
                "the hub submits a withdrawal for a fee of "
                    + draft.quantity(withdraw.asset(), least)
                    + ": offer at least that"))
        : Optional.empty();
  }

  private static Amount leastFee(Draft draft, Address asset) {
    return draft.worth.rulesOf(asset).leastWithdrawalFee(draft.chain().gas());
  }

  /**
   * Whether twice the fee covers the call. The call carries the payer's half, whose locks can make
   * it many times dearer, so we wait until there are few enough.
   */
  private static boolean coversLocks(Draft draft, Withdrawal withdrawal) {
    long gas =
        draft.worth.use().withdrawal() + draft.worth.use().ofLocks(draft.incoming().half().half());
    BigInteger least = leastFee(draft, withdrawal.asset()).units();
    return withdrawal
            .fee()
            .units()
            .multiply(BigInteger.valueOf(2 * draft.worth.use().withdrawal()))
            .compareTo(least.multiply(BigInteger.valueOf(gas)))
        >= 0;
  }

  /** Signed only now that the half is co-signed. Each order starts where the one before it ends. */
  static void order(Draft draft, Origin.Withdrawing origin, Operation.Withdraw withdraw) {
    ChannelState state = draft.state();
    Amount from = state.onChain().withdrawn(state.self(), withdraw.asset());
    for (WithdrawalOrder earlier : state.withdrawals()) {
      from =
          earlier.withdrawal().asset().equals(withdraw.asset())
              ? earlier.withdrawal().toTotal()
              : from;
    }
    Amount fee = withdraw.fee();
    Withdrawal withdrawal =
        new Withdrawal(
            state.self(),
            withdraw.asset(),
            from,
            from.plus(withdraw.amount()),
            origin.recipient(),
            fee == null ? Amount.ZERO : fee);
    Signature signature = draft.sign(state.params().digestOf(withdrawal));
    draft.store(
        new ChannelEvent.WithdrawalOrdered(
            new WithdrawalOrder(
                origin.payment(), withdrawal, signature, fee != null, draft.now())));
    requestDelegated(draft);
  }

  static void advance(Draft draft) {
    for (WithdrawalOrder order : draft.state().withdrawals()) {
      boolean overdue =
          draft.chain().hasGas()
              && draft.now().isAfter(order.since().plus(draft.node.timing().minDisputeTimeout()));
      if (draft.state().onChain().concluded()) {
        end(draft, order, new Report.Failed(order.payment(), 0, OVERTAKEN));
      } else if (isNext(draft, order.withdrawal()) && (!order.delegated() || overdue)) {
        submit(draft, order.withdrawal(), order.signature());
      }
    }
  }

  static void requestDelegated(Draft draft) {
    for (WithdrawalOrder order : draft.state().withdrawals()) {
      if (order.delegated() && isNext(draft, order.withdrawal())) {
        draft.send(new SubmitWithdrawal(draft.state().id(), order.withdrawal(), order.signature()));
      }
    }
  }

  static void onRequest(Draft draft, SubmitWithdrawal request) {
    ChannelState state = draft.state();
    Withdrawal withdrawal = request.withdrawal();
    boolean executable =
        withdrawal.payer().equals(state.counterparty())
            && isNext(draft, withdrawal)
            && withdrawal.toTotal().exceeds(withdrawal.fromTotal())
            && !withdrawal
                .toTotal()
                .exceeds(state.incoming().half().half().total(withdrawal.asset()).withdrawn());
    if (executable
        && faultOfFee(
                draft,
                new Operation.Withdraw(
                    withdrawal.asset(),
                    withdrawal.toTotal().minus(withdrawal.fromTotal()),
                    withdrawal.fee()))
            .isEmpty()
        && coversLocks(draft, withdrawal)
        && state.isSignedByCounterparty(state.params().digestOf(withdrawal), request.signature())) {
      submit(draft, withdrawal, request.signature());
    }
  }

  /**
   * Ends the orders that the chain has executed. If the withdrawn total matches none of ours, an
   * order was lost with the node's data. Our orders then start from totals that the contract has
   * passed or will never reach.
   */
  static void onWithdrawn(Draft draft, ChainEvent.Withdrawn event) {
    List<WithdrawalOrder> orders =
        draft.state().withdrawals().stream()
            .filter(
                order ->
                    order.withdrawal().payer().equals(event.party())
                        && order.withdrawal().asset().equals(event.asset()))
            .toList();
    boolean ours =
        orders.stream().anyMatch(order -> order.withdrawal().toTotal().equals(event.total()));
    for (WithdrawalOrder order : orders) {
      if (!ours) {
        end(draft, order, new Report.Failed(order.payment(), 0, IntentOutcomes.HISTORY_LOST));
      } else if (!order.withdrawal().toTotal().exceeds(event.total())) {
        end(draft, order, new Report.Succeeded(order.payment(), 0, null, event.transaction()));
      }
    }
  }

  /** Whether the contract would take this order now. */
  private static boolean isNext(Draft draft, Withdrawal withdrawal) {
    OnChain onChain = draft.state().onChain();
    return onChain.dispute() == null
        && !onChain.concluded()
        && withdrawal.fromTotal().equals(onChain.withdrawn(withdrawal.payer(), withdrawal.asset()));
  }

  /** One key for each starting total: only one such order can execute, so only one is worth gas. */
  private static void submit(Draft draft, Withdrawal withdrawal, Signature signature) {
    ChannelState state = draft.state();
    String key =
        "withdraw:"
            + state.id()
            + ":"
            + withdrawal.payer()
            + ":"
            + withdrawal.asset()
            + ":"
            + withdrawal.fromTotal();
    GasAllocation.submitInTurn(
        draft,
        draft.worth.use().withdrawal()
            + draft.worth.use().ofLocks(state.halfOf(withdrawal.payer()).half()),
        new Submission(
            key,
            new LedgerCall.Withdraw(
                state.params(), state.halfOf(withdrawal.payer()), withdrawal, signature),
            null));
  }

  private static void end(Draft draft, WithdrawalOrder order, Report report) {
    draft.store(new ChannelEvent.WithdrawalEnded(order.payment()));
    draft.report(report);
  }
}
