package io.sluice.protocol.rules;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage.Close;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Closing;
import io.sluice.protocol.state.Lifecycle;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Closes by agreement. Each side first says that its half is final, and signs only when both have:
 * a Close that crossed an update could never be completed, and after signing it we sign nothing
 * else.
 */
final class CooperativeClose {
  private CooperativeClose() {}

  static Optional<Failure> onCommand(Draft draft, boolean feePaid) {
    ChannelStatus status = draft.state().status();
    if (draft.scratch.closingFeeDue) {
      draft.scratch.closingFeeDue = false;
      draft.scratch.closingFeePaid = feePaid;
    }
    if (status == ChannelStatus.CLOSING || status == ChannelStatus.CLOSED) {
      return Optional.empty();
    }
    if (status != ChannelStatus.OPEN) {
      return Optional.of(SpendQueue.notOpen(draft));
    }
    if (!draft.node.connected()) {
      return Optional.of(
          Reason.PEER_OFFLINE.because(
              draft.state().counterparty() + " is not connected: wait for it, or force the close"));
    }
    begin(draft, true);
    draft.scratch.closingFeePaid = feePaid;
    return Optional.empty();
  }

  /**
   * A channel that may have forgotten halves must not be open again, even for a moment, so it pays
   * its fee while it is closing. An earlier close may have named our half as final already.
   */
  static Optional<Failure> onResumeForFee(Draft draft) {
    boolean begins = draft.state().lifecycle().closing() == null;
    Optional<Failure> refusal = Freezing.onResume(draft, true);
    draft.scratch.closingFeeDue |= begins && refusal.isEmpty();
    return refusal;
  }

  static boolean waitsForOurFee(Draft draft) {
    return draft.scratch.closingFeeDue
        && draft.state().status() == ChannelStatus.CLOSING
        && !draft.state().isLeftToChain()
        && draft
            .now()
            .isBefore(closingOf(draft).since().plus(draft.node.timing().minDisputeTimeout()));
  }

  static void begin(Draft draft, boolean askedHere) {
    if (draft.state().lifecycle().closing() == null) {
      draft.store(new ChannelEvent.CloseAdvanced(new Closing(askedHere, draft.now(), null, null)));
    }
  }

  static void onClose(Draft draft, Close close) {
    if (draft.isFrozen() || draft.state().isLeftToChain()) {
      return;
    }
    begin(draft, false);
    draft.scratch.counterpartyFinalVersion = close.finalVersion();
    draft.scratch.closingFeePaid |= close.feePaid() && !closingOf(draft).askedHere();
    signIfFinal(draft);
    Closing closing = closingOf(draft);
    Signature theirs = close.signature();
    if (theirs != null
        && closing.ours() != null
        && closing.theirs() == null
        && draft.state().isSignedByCounterparty(digest(draft), theirs)) {
      draft.store(
          new ChannelEvent.CloseAdvanced(
              new Closing(closing.askedHere(), draft.now(), closing.ours(), theirs)));
    }
  }

  static void advance(Draft draft) {
    if (draft.state().lifecycle().closing() == null) {
      return;
    }
    signIfFinal(draft);
    if (!draft.scratch.finalVersionSent) {
      announce(draft);
    }
    Closing closing = closingOf(draft);
    if (closing.ours() != null && closing.theirs() != null) {
      submit(draft, closing, closing.ours(), closing.theirs());
    } else if (draft.now().isAfter(closing.since().plus(longestWait(draft, closing)))) {
      Disputing.beginIfWorthIt(draft);
    }
  }

  /** Says that our half is final, with our signature if there is one. */
  static void announce(Draft draft) {
    Closing closing = draft.state().lifecycle().closing();
    boolean isFinal = closing != null && (closing.ours() != null || isAtRest(draft));
    if (closing != null
        && isFinal
        && draft.isSynced()
        && !draft.isFrozen()
        && !draft.state().isLeftToChain()) {
      draft.send(
          new Close(
              draft.state().id(),
              draft.outgoing().base().version(),
              closing.ours(),
              closing.askedHere() && draft.scratch.closingFeePaid));
      draft.scratch.finalVersionSent = true;
    }
  }

  /**
   * Asks for the counterparty's signature on the Close. A counterparty with nothing to pay out
   * counts as closed once it has both signatures, and then repeats nothing by itself.
   */
  static void askForSignature(Draft draft) {
    Lifecycle lifecycle = draft.state().lifecycle();
    if (lifecycle.hasSignedClose()
        && !lifecycle.hasAgreedClose()
        && !draft.state().isLeftToChain()) {
      Syncing.askForRepeats(draft);
    }
  }

  /** How long a step of the close may take before we start a dispute. */
  private static Duration longestWait(Draft draft, Closing closing) {
    // An empty channel ends without a transaction, and cost its proposer nothing to tie up.
    if (draft.state().onChain().unpaidAssets().isEmpty()) {
      return draft.node.timing().minDisputeTimeout();
    }
    // Before we sign, the locks may take a whole timeout to end.
    Duration timeout = draft.state().params().disputeTimeout();
    return closing.ours() == null ? timeout.multipliedBy(2) : timeout.dividedBy(2);
  }

  /**
   * Whether our half is final. A close that overtook our withdrawal would send its funds to the
   * payout address instead of its recipient. So the close waits as long as a transaction may take,
   * and twice that for a withdrawal that we may have to submit in a silent hub's place.
   */
  private static boolean isAtRest(Draft draft) {
    Duration longestWait = draft.node.timing().minDisputeTimeout();
    return draft.outgoing().isAtRest()
        && !waitsForOurFee(draft)
        && draft.state().withdrawals().stream()
            .allMatch(
                order ->
                    draft
                        .now()
                        .isAfter(
                            order
                                .since()
                                .plus(longestWait.multipliedBy(order.delegated() ? 2 : 1))));
  }

  private static void signIfFinal(Draft draft) {
    if (draft.maySign()
        && draft.isSynced()
        && isAtRest(draft)
        && draft.incoming().locks().isEmpty()
        && draft.scratch.counterpartyFinalVersion == draft.incoming().half().version()) {
      draft.store(
          new ChannelEvent.CloseAdvanced(
              new Closing(
                  closingOf(draft).askedHere(), draft.now(), draft.sign(digest(draft)), null)));
      announce(draft);
    }
  }

  /**
   * Submits the Close. The side that asked for it pays the gas, or has paid the other side a fee.
   * If the one whose turn it is does not submit, the other does after a wait.
   */
  private static void submit(Draft draft, Closing closing, Signature ours, Signature theirs) {
    ChannelState state = draft.state();
    List<Address> assets = state.onChain().unpaidAssets();
    boolean waited =
        draft.now().isAfter(closing.since().plus(draft.node.timing().minDisputeTimeout()));
    boolean paidToUs =
        !closing.askedHere() && draft.scratch.closingFeePaid && ClosingFee.isPaid(draft);
    // With no gas, the call would only wait in the outbox and raise alarms.
    boolean needless = draft.scratch.closingFeePaid || state.onChain().isEmptied();
    boolean ourTurn =
        closing.askedHere()
            ? !needless || (draft.chain().hasGas() && (waited || !draft.scratch.closingFeePaid))
            : paidToUs || waited;
    if (!closing.askedHere()
        && !state.lifecycle().disputing()
        && !paidToUs
        && !ClosingFee.isWorthSubmittingUnpaid(draft, draft.worth.use().payout())) {
      draft.leftToOthers = true;
    } else if (ourTurn && !assets.isEmpty() && !state.onChain().concluded()) {
      boolean alice = state.params().isAlice(state.self());
      LedgerCall call =
          new LedgerCall.Close(
              state.params(),
              state.aliceHalf().half(),
              state.bobHalf().half(),
              alice ? ours : theirs,
              alice ? theirs : ours,
              assets);
      GasAllocation.submitInTurn(
          draft, draft.worth.use().payout(), new Submission("close:" + state.id(), call, null));
    }
  }

  private static Closing closingOf(Draft draft) {
    return Objects.requireNonNull(draft.state().lifecycle().closing());
  }

  private static Bytes32 digest(Draft draft) {
    ChannelState state = draft.state();
    return state.params().closeDigest(state.aliceHalf().half(), state.bobHalf().half());
  }
}
