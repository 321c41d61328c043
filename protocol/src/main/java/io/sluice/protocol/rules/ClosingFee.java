package io.sluice.protocol.rules;

import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * When a node pays the gas for a close that the other party asked for. A hub's closing fee is its
 * withdrawal fee, and comes as a direct payment just before the Close.
 */
final class ClosingFee {
  /** The named fee is twice the least, and gas may have become cheaper since it was named. */
  private static final BigInteger MOST_TIMES_THE_LEAST = BigInteger.valueOf(4);

  private ClosingFee() {}

  /** Whether the counterparty's last payment covers the close, or the hub asks nothing for it. */
  static boolean isPaid(Draft draft) {
    Operation.Pay last = draft.scratch.lastPayment;
    return draft.node.hub()
        && ((last != null && covers(draft, last.asset(), last.amount()))
            || draft.state().onChain().unpaidAssets().stream()
                .anyMatch(asset -> least(draft, asset).isZero()));
  }

  /**
   * Whether our own share is worth the call. A fee that we have forgotten is part of that share.
   * The other's share counts only in an asset for which we name no fee, as nobody could pay one.
   */
  static boolean isWorthSubmittingUnpaid(Draft draft, long gas) {
    ChannelState state = draft.state();
    Map<Address, Amount> share =
        AmountsAtStake.payout(
            state, state.outgoing().base().half(), state.incoming().half().half());
    Map<Address, Amount> withoutFee = new HashMap<>(AmountsAtStake.holdings(state));
    withoutFee.keySet().removeIf(asset -> isCharged(draft, asset));
    return draft.worth.mayPayFor(gas, withoutFee)
        || draft.worth.paysFor(gas, share)
        || share.entrySet().stream()
            .anyMatch(
                own ->
                    isCharged(draft, own.getKey()) && covers(draft, own.getKey(), own.getValue()));
  }

  /**
   * Whether a direct payment may be the fee. A peer that is barred must still close, but cannot go
   * on paying in sums of that size.
   */
  static boolean mayBe(Draft draft, Update update, Operation.Spend payment) {
    Operation.Pay last = draft.scratch.lastPayment;
    Instant again = draft.scratch.lastPaymentAt.plus(draft.node.timing().minDisputeTimeout());
    return hasItsSize(draft, payment)
        && update.operations().stream().filter(Operation.Pay.class::isInstance).count() == 1
        && (last == null || !hasItsSize(draft, last) || draft.now().isAfter(again));
  }

  private static boolean hasItsSize(Draft draft, Operation.Spend payment) {
    Amount least = least(draft, payment.asset());
    boolean fixed = least.equals(draft.worth.rulesOf(payment.asset()).withdrawalFee());
    BigInteger most = fixed ? least.units() : least.units().multiply(MOST_TIMES_THE_LEAST);
    return isCharged(draft, payment.asset())
        && covers(draft, payment.asset(), payment.amount())
        && payment.amount().units().compareTo(most) <= 0;
  }

  private static boolean isCharged(Draft draft, Address asset) {
    Amount least = least(draft, asset);
    return draft.node.hub() && !least.isZero() && !least.equals(Amount.MAX);
  }

  private static boolean covers(Draft draft, Address asset, Amount amount) {
    return !least(draft, asset).exceeds(amount);
  }

  private static Amount least(Draft draft, Address asset) {
    return draft.worth.rulesOf(asset).leastWithdrawalFee(draft.chain().gas());
  }
}
