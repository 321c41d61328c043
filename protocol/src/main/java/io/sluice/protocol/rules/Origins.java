package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Event;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

/** Gives the origin of an intent its outcome. Only the first outcome counts. */
final class Origins {
  static final Failure HISTORY_LOST =
      Reason.HISTORY_LOST.because(
          "the node lost data while this was pending, so it may have been paid; ask the payee");

  private Origins() {}

  /** The secret is null for a direct payment. */
  static void succeed(Draft draft, Intent intent, @Nullable Secret secret) {
    if (draft.outgoing().intents().get(intent.id()).answered()) {
      return;
    }
    draft.store(new Event.OriginAnswered(intent.id(), secret));
    intent
        .origin()
        .paymentId()
        .ifPresent(id -> draft.report(new Report.Succeeded(id, lockIdOf(intent), secret, null)));
    if (secret != null && intent.origin() instanceof Origin.Forwarded from) {
      RelayOutgoing.answer(draft, from.id(), new Outcome.Revealed(secret));
    }
  }

  /** Call only once the intent can never pay: a hub then releases the lock that would repay it. */
  static void fail(Draft draft, Intent intent, Failure failure) {
    if (draft.outgoing().intents().get(intent.id()).answered()) {
      return;
    }
    Failure told =
        intent.stage() == Intent.Stage.UNKNOWN || draft.isFrozen() ? HISTORY_LOST : failure;
    draft.store(new Event.OriginAnswered(intent.id(), null));
    intent
        .origin()
        .paymentId()
        .ifPresent(id -> draft.report(new Report.Failed(id, lockIdOf(intent), told)));
    if (intent.origin() instanceof Origin.Forwarded from) {
      RelayOutgoing.answer(draft, from.id(), new Outcome.Failed(told));
    }
  }

  static void failAndDrop(Draft draft, Intent intent, Failure failure) {
    fail(draft, intent, failure);
    draft.store(new Event.IntentDropped(intent.id()));
  }

  /** Why an intent that is not to be paid is ending. */
  static Failure failureOf(Intent intent) {
    return intent.ending() instanceof Ending.Refused refused ? refused.failure() : Expiring.EXPIRED;
  }

  private static long lockIdOf(Intent intent) {
    return intent.lock() == null ? 0 : intent.id();
  }
}
