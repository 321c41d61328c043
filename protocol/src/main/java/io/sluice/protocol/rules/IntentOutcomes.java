package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

/** Gives the origin of an intent its outcome. Only the first outcome counts. */
final class IntentOutcomes {
  static final Failure HISTORY_LOST =
      Reason.HISTORY_LOST.because(
          "the node lost data while this was pending, so it may have been paid; ask the payee");

  private static final Failure SECRET_KNOWN =
      Reason.SECRET_KNOWN.because(
          "the lock ended unpaid, but its secret is out, so a hub could keep another payment: ask for a new invoice");

  private IntentOutcomes() {}

  /** The secret is null for a direct payment. */
  static void succeed(Draft draft, Intent intent, @Nullable Secret secret) {
    if (draft.outgoing().intents().get(intent.id()).answered()) {
      return;
    }
    draft.store(new ChannelEvent.OriginAnswered(intent.id(), secret));
    intent
        .origin()
        .paymentId()
        .ifPresent(id -> draft.report(new Report.Succeeded(id, lockIdOf(intent), secret, null)));
    if (secret != null && intent.origin() instanceof Origin.Forwarded from) {
      PayingOut.tellSecret(draft, from.id(), secret, draft.outgoing().intents().get(intent.id()));
    }
  }

  /** Call only once the intent can never pay: a hub then releases the lock that would repay it. */
  static void fail(Draft draft, Intent intent, Failure failure) {
    Intent current = draft.outgoing().intents().get(intent.id());
    if (current.answered()) {
      if (current.origin() instanceof Origin.Forwarded from) {
        PayingOut.onEndedUnpaid(draft, current, from.id());
      }
      return;
    }
    Failure known = current.secretKnown() ? SECRET_KNOWN : failure;
    Failure told = mayHaveBeenPaid(draft, intent) ? HISTORY_LOST : known;
    draft.store(new ChannelEvent.OriginAnswered(intent.id(), null));
    intent
        .origin()
        .paymentId()
        .ifPresent(id -> draft.report(new Report.Failed(id, lockIdOf(intent), told)));
    if (intent.origin() instanceof Origin.Forwarded from) {
      RelayOutgoing.fail(draft, from.id(), current, told);
    }
  }

  static void failAndDrop(Draft draft, Intent intent, Failure failure) {
    fail(draft, intent, failure);
    draft.store(new ChannelEvent.IntentDropped(intent.id()));
  }

  /** Why an intent that is not to be paid is ending. */
  static Failure failureOf(Intent intent) {
    if (!(intent.ending() instanceof Ending.Refused refused)) {
      return Expiring.EXPIRED;
    }
    // These reasons say what this node knows of its own payment, so they are not taken from
    // another node.
    return switch (refused.failure().reason()) {
      case HISTORY_LOST -> Reason.FORWARD_FAILED.because("a node on the route lost data");
      case SECRET_KNOWN, PARTLY_PAID ->
          Reason.FORWARD_FAILED.because("a node on the route refused the lock");
      default -> refused.failure();
    };
  }

  /** Whether it could have been paid in a stretch of history that the node has lost. */
  static boolean mayHaveBeenPaid(Draft draft, Intent intent) {
    return draft.isFrozen()
        || intent.stage() == Intent.Stage.UNKNOWN
        || (intent.stage() == Intent.Stage.LOCKED && draft.outgoing().isBaseInDoubt());
  }

  private static long lockIdOf(Intent intent) {
    return intent.lock() == null ? 0 : intent.id();
  }
}
