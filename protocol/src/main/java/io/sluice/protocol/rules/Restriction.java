package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Address;
import java.util.Optional;

/**
 * The operator's bar on new payments in a channel, in both directions. It never holds funds: open
 * locks end as always, and refunds, withdrawals, closes and disputes go on.
 */
public enum Restriction {
  NONE,
  PAUSED,
  BANNED;

  /** A payer further away is not told whom a hub has banned. */
  private static final Failure NOT_FORWARDED =
      Reason.NO_ROUTE.because("the hub forwards nothing to the next node at present");

  /** Why a hub takes no forward out of such a channel. */
  public Optional<Failure> faultOfForward() {
    return this == NONE ? Optional.empty() : Optional.of(NOT_FORWARDED);
  }

  /** Why we take no new lock or direct payment in this asset from the counterparty. */
  static Optional<Failure> faultOfTaking(Draft draft, Address asset) {
    return draft.node.restriction().apply(asset).fault(draft);
  }

  /** Why we do not sign this spend, even if it was queued before the bar. */
  static Optional<Failure> faultOfGiving(Draft draft, Operation.Spend spend, Origin origin) {
    if (spend instanceof Operation.Withdraw || origin instanceof Origin.Refund) {
      return Optional.empty();
    }
    Restriction restriction = draft.node.restriction().apply(spend.asset());
    return origin instanceof Origin.Forwarded
        ? restriction.faultOfForward()
        : restriction.fault(draft);
  }

  private Optional<Failure> fault(Draft draft) {
    return switch (this) {
      case NONE -> Optional.empty();
      case PAUSED ->
          Optional.of(
              Reason.CHANNEL_NOT_OPEN.because(
                  draft.state().self() + " has paused payments in the channel"));
      case BANNED ->
          Optional.of(
              Reason.COUNTERPARTY_REFUSED.because(
                  "%s has banned %s, which can only withdraw and close"
                      .formatted(draft.state().self(), draft.state().counterparty())));
    };
  }
}
