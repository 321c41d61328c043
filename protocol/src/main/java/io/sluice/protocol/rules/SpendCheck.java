package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.HalfBuilder;
import io.sluice.protocol.message.Operation.AddLock;
import io.sluice.protocol.message.Operation.Spend;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Duration;
import java.util.Optional;

/** What makes a spend valid. The payer applies it before it signs, and the payee before it does. */
final class SpendCheck {
  private SpendCheck() {}

  /** What is wrong with the spend, whatever half it is added to. */
  static Optional<Failure> faultOfTerms(Draft draft, Spend spend) {
    if (!draft.node.assets().containsKey(spend.asset())) {
      return Optional.of(
          Reason.UNKNOWN_ASSET.because("the node does not carry " + nameOf(draft, spend.asset())));
    }
    if (spend.amount().isZero()) {
      return Optional.of(Reason.INVALID_AMOUNT.because("the amount must be more than zero"));
    }
    Duration timeout = draft.state().params().disputeTimeout();
    // Such a lock would hold up the payout long after a dispute had ended.
    if (spend instanceof AddLock add && add.lock().expiry().isAfter(draft.now().plus(timeout))) {
      return Optional.of(
          Reason.EXPIRY_TOO_FAR.because(
              "a lock may not outlive the channel's dispute timeout of "
                  + timeout.toSeconds()
                  + " seconds"));
    }
    return Optional.empty();
  }

  /** Why a payee takes nothing in this asset: the last to leave the ledger would not be paid. */
  static Optional<Failure> faultOfBacking(Draft draft, Address asset) {
    return draft.chain().unbacked().contains(asset)
        ? Optional.of(
            Reason.ASSET_UNBACKED.because(
                "the ledger holds less of " + nameOf(draft, asset) + " than it owes"))
        : Optional.empty();
  }

  /** What is wrong with the spend as the next change to a payer's half. */
  static Optional<Failure> faultInHalf(Draft draft, Address payer, HalfBuilder half, Spend spend) {
    if (spend instanceof AddLock add) {
      if (add.lock().id() <= half.lastLockId()) {
        return Optional.of(Reason.LOCK_ID_REUSED.because("lock ids must grow"));
      }
      if (!half.hasRoomForLock()) {
        return Optional.of(
            Reason.TOO_MANY_LOCKS.because("a half holds at most " + Half.MAX_LOCKS + " locks"));
      }
    }
    if (!half.hasRoomFor(spend.asset())) {
      return Optional.of(
          Reason.TOO_MANY_ASSETS.because("a half holds at most " + Half.MAX_ASSETS + " assets"));
    }
    BigInteger given = half.given(spend.asset()).add(spend.amount().units());
    if (!Amount.fits(given)) {
      return Optional.of(
          Reason.INVALID_AMOUNT.because("the channel's lifetime total would pass 2^128 - 1"));
    }
    return given.compareTo(draft.state().received(payer, spend.asset())) > 0
        ? Optional.of(
            Reason.INSUFFICIENT_FUNDS.because(
                "the payer's confirmed balance does not cover "
                    + draft.quantity(spend.asset(), spend.amount())))
        : Optional.empty();
  }

  private static String nameOf(Draft draft, Address asset) {
    return Quantity.nameOf(draft.ledger().chainId(), asset);
  }
}
