package io.sluice.protocol.rules;

import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Forwards;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

/**
 * The outgoing channel's part in a forward whose secret is known. It pays on the incoming channel's
 * word or on the chain's record, and never on the secret alone.
 */
final class PayingOut {
  private PayingOut() {}

  /**
   * Whether the incoming lock may yet be settled on this lock's secret, so that we would owe it.
   */
  static boolean awaitsIncoming(Draft draft, Intent intent) {
    return intent.origin() instanceof Origin.Forwarded from
        && !(intent.ending() instanceof Ending.Settle)
        && draft.state().forwards().secrets().containsKey(from.id());
  }

  /**
   * Whether a dead lock stays, to be paid if the incoming lock is settled before it expires too.
   */
  static boolean keepsDeadLock(Draft draft, Intent intent) {
    return intent.origin() instanceof Origin.Forwarded from
        && awaitsIncoming(draft, intent)
        && !draft.chain().confirmedTime().isAfter(from.incomingExpiry());
  }

  /** The intent is null once its lock is paid and gone. */
  static void tellSecret(Draft draft, ForwardId id, Secret secret, @Nullable Intent intent) {
    if (intent != null && !(intent.ending() instanceof Ending.Settle)) {
      draft.relay(
          id.incoming(),
          new RelayMessage.Unpaid(
              id, draft.state().id(), secret, intent.ending() instanceof Ending.Dead));
      if (!IntentOutcomes.mayHaveBeenPaid(draft, intent)) {
        return;
      }
    }
    RelayOutgoing.answer(draft, id, new Outcome.Revealed(secret));
  }

  static void repeat(Draft draft) {
    Forwards forwards = draft.state().forwards();
    forwards
        .secrets()
        .forEach((id, secret) -> tellSecret(draft, id, secret, draft.answeredForward(id)));
    forwards.lapsed().forEach(id -> tellLapse(draft, id));
  }

  static void onPayOut(Draft draft, ForwardId id) {
    Forwards forwards = draft.state().forwards();
    Intent intent = draft.answeredForward(id);
    if (intent != null) {
      // A refused lock is cancelled, and its payer is then paid back.
      if (forwards.secrets().containsKey(id) && !(intent.ending() instanceof Ending.Refused)) {
        OutgoingLocks.settle(draft, intent);
        draft.store(new ChannelEvent.SecretHandedOver(id));
      }
    } else if (forwards.lapsed().contains(id)) {
      tellLapse(draft, id);
    } else if (!forwards.live().contains(id)) {
      onSettled(draft, id);
    }
  }

  static void onSettled(Draft draft, ForwardId id) {
    draft.relay(id.incoming(), new RelayMessage.PaidOut(id));
  }

  /** For a forward that has had its outcome, and whose lock has now ended without paying. */
  static void onEndedUnpaid(Draft draft, Intent intent, ForwardId id) {
    if (!IntentOutcomes.mayHaveBeenPaid(draft, intent)) {
      draft.store(new ChannelEvent.ForwardLapsed(id));
      tellLapse(draft, id);
    }
  }

  static void onSecretStored(Draft draft, ForwardId id) {
    Intent intent = draft.answeredForward(id);
    if (intent == null || !awaitsIncoming(draft, intent)) {
      forget(draft, id);
    }
  }

  static void forget(Draft draft, ForwardId id) {
    Forwards forwards = draft.state().forwards();
    if (forwards.secrets().containsKey(id) || forwards.lapsed().contains(id)) {
      draft.store(new ChannelEvent.SecretHandedOver(id));
    }
  }

  private static void tellLapse(Draft draft, ForwardId id) {
    draft.relay(id.incoming(), new RelayMessage.Lapsed(id, draft.state().id()));
  }
}
