package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Lifecycle;
import io.sluice.protocol.state.Outgoing;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import java.util.Optional;

/**
 * Stops a channel that may have lost data. Going on could sign two halves with one version, dispute
 * with an old half, or forward a lock twice.
 */
final class Freezing {
  /** More versions or lock ids than a channel can use in a second. */
  private static final long NUMBERS_PER_SECOND = 1L << 24;

  private Freezing() {}

  static void freezeIfRestored(Draft draft) {
    if (draft.node.restores() > draft.state().lifecycle().restores()) {
      draft.store(new ChannelEvent.Frozen(draft.node.restores()));
    }
  }

  /**
   * A channel that has counted more losses of data than its node has discovered a new one. It tells
   * the node until the node's count has caught up.
   */
  static void tellNode(Draft draft) {
    long restores = draft.state().lifecycle().restores();
    if (restores > draft.node.restores()) {
      draft.run(new Effect.FreezeNode(restores));
    }
  }

  /**
   * Freezes the channel on a sign that its data is old. All of the node's data is then old, so the
   * count of losses rises.
   */
  static void freeze(Draft draft) {
    if (!draft.isFrozen()) {
      long restores = draft.state().lifecycle().restores();
      draft.store(new ChannelEvent.Frozen(mayBeOfKnownLoss(draft) ? restores : restores + 1));
    }
  }

  /**
   * Whether a sign of old data may stem from a loss that is already counted. The other party of a
   * resumed channel may have held back halves from that loss, and must not be able to use them to
   * freeze a hub, or a node that is closing the channel.
   */
  private static boolean mayBeOfKnownLoss(Draft draft) {
    return wasResumed(draft) && (draft.node.hub() || draft.state().lifecycle().closing() != null);
  }

  private static boolean wasResumed(Draft draft) {
    return draft.outgoing().versionFloor() > 0;
  }

  /** Looks for a signature of ours that we do not remember, and for halves to adopt. */
  static void onHalves(Draft draft, SignedHalf ours, SignedHalf theirs) {
    ChannelState state = draft.state();
    Outgoing outgoing = state.outgoing();
    // Between a resume and our next signature, we do not know what became of our last one.
    boolean justResumed = outgoing.versionFloor() > outgoing.highestSigned();
    long lastKnown =
        draft.isFrozen() || justResumed
            ? Math.max(outgoing.base().version(), outgoing.highestSigned() - 1)
            : outgoing.highestSigned();
    Lifecycle lifecycle = state.lifecycle();
    boolean resumedToClose =
        justResumed
            && !lifecycle.frozen()
            && lifecycle.closing() != null
            && !lifecycle.hasSignedClose();
    consider(draft, ours, outgoing.base(), lastKnown);
    consider(draft, theirs, state.incoming().half(), state.incoming().half().version());
    // The operator has chosen to close. Newer halves from a party that connects only now do not
    // stop that: we close on them.
    if (resumedToClose && draft.isFrozen()) {
      draft.store(new ChannelEvent.Resumed(outgoing.versionFloor()));
    }
  }

  static void onTowersHalves(Draft draft, List<SignedHalf> halves) {
    Address self = draft.state().self();
    for (SignedHalf half : halves) {
      boolean ours = half.half().payer().equals(self);
      onHalves(draft, ours ? half : draft.outgoing().base(), ours ? draft.incoming().half() : half);
    }
  }

  static Optional<Failure> onResume(Draft draft, boolean close) {
    if (draft.state().lifecycle().beforeReorg() != null) {
      Optional<Failure> refusal = Reorgs.onResume(draft, close);
      if (refusal.isPresent() || !draft.isFrozen()) {
        return refusal;
      }
    }
    if (!draft.isFrozen()) {
      return Optional.of(
          Reason.CHANNEL_NOT_OPEN.because(
              "the channel is " + draft.state().status() + ", not frozen"));
    }
    if (!draft.chain().fresh()) {
      return Optional.of(SpendQueue.stale(draft));
    }
    // The new version floor comes from the time, not the state: a backup that is restored twice has
    // the same state twice.
    draft.store(
        new ChannelEvent.Resumed(
            Math.multiplyExact(draft.now().getEpochSecond(), NUMBERS_PER_SECOND)));
    // Anyone can log a channel in our name, with a payout address of their own. So one that we know
    // only from the chain is good for leaving, and carries no payment but our closing fee.
    if (close || draft.state().counterpartyKey() == null) {
      CooperativeClose.begin(draft, true);
    }
    return Optional.empty();
  }

  /**
   * A version of ours up to {@code lastKnown} is never adopted: a higher one that we signed
   * replaces it.
   */
  private static void consider(Draft draft, SignedHalf shown, SignedHalf held, long lastKnown) {
    boolean newer = shown.version() > lastKnown;
    boolean different = shown.version() == held.version() && !shown.half().equals(held.half());
    if ((newer || different)
        && shown.half().payer().equals(held.half().payer())
        && isCoSigned(draft, shown)) {
      freeze(draft);
      if (newer) {
        failDisplaced(draft, shown.half());
        draft.store(new ChannelEvent.HalfAdopted(shown));
      }
    }
  }

  /** An intent queued after an unnoticed loss of data may have the id of a lock from before it. */
  private static void failDisplaced(Draft draft, Half adopted) {
    if (adopted.payer().equals(draft.state().self())) {
      for (Lock lock : adopted.locks()) {
        draft
            .outgoing()
            .intents()
            .find(lock.id())
            .filter(intent -> !lock.equals(intent.lock()))
            .ifPresent(
                intent -> IntentOutcomes.failAndDrop(draft, intent, IntentOutcomes.HISTORY_LOST));
      }
    }
  }

  private static boolean isCoSigned(Draft draft, SignedHalf signed) {
    ChannelState state = draft.state();
    Bytes32 digest = state.params().digestOf(signed.half());
    boolean wePay = signed.half().payer().equals(state.self());
    return draft
            .node
            .signer()
            .publicKey()
            .verifies(digest, wePay ? signed.payerSignature() : signed.payeeSignature())
        && state.isSignedByCounterparty(
            digest, wePay ? signed.payeeSignature() : signed.payerSignature());
  }
}
