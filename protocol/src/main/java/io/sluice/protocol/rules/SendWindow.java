package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.relay.HubLoad;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Origin;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * How many recent locks a payer keeps in its half after its hub has answered {@code BUSY}. The hub
 * must sign and store even a lock that it refuses, so the payer refuses the excess itself. As many
 * again may queue, so that the places of one batch are filled by one batch.
 */
record SendWindow(int size, Instant until) {
  static final SendWindow NONE = new SendWindow(Half.MAX_LOCKS, Instant.EPOCH);

  private static final Duration LASTS = Duration.ofSeconds(30);
  private static final int GROWTH_DIVISOR = 32;
  private static final Failure FULL =
      Reason.BUSY.because("the hub is overloaded, and has asked for fewer payments; try again");

  static void onRefused(Draft draft, Intent intent, Failure failure) {
    draft.hubWasBusy |=
        failure.reason() == Reason.BUSY
            && intent.origin() instanceof Origin.Local
            && draft.state().counterparty().equals(failure.node());
  }

  /** After a refusal, the window shrinks to what the hub did take. */
  static void advance(Draft draft) {
    if (draft.hubWasBusy) {
      int taken = locked(draft, ending -> !(ending instanceof Ending.Refused));
      draft.scratch.window =
          new SendWindow(Math.max(HubLoad.LEAST_SHARE, taken), draft.now().plus(LASTS));
    }
  }

  /** It grows slowly, to find out whether the hub has room again. */
  SendWindow atTick() {
    return size >= Half.MAX_LOCKS ? NONE : new SendWindow(size + size / GROWTH_DIVISOR, until);
  }

  Optional<Failure> faultOfSending(Draft draft) {
    draft.windowIsFull =
        draft.windowIsFull || (draft.now().isBefore(until) && recent(draft).size() >= 2 * size);
    return draft.windowIsFull ? Optional.of(FULL) : Optional.empty();
  }

  /**
   * How many locks the next update may add. A few free places wait for an update that ends locks,
   * since a batch of their own would cost the hub as much as a full one.
   */
  int room(Draft draft, boolean updateIsDue) {
    if (!draft.now().isBefore(until)) {
      return Half.MAX_LOCKS;
    }
    int free = size - locked(draft, Ending.Open.class::isInstance);
    return updateIsDue || 2 * free >= size ? free : 0;
  }

  private static int locked(Draft draft, Predicate<Ending> counts) {
    return (int)
        recent(draft).values().stream()
            .filter(intent -> intent.stage() == Intent.Stage.LOCKED && counts.test(intent.ending()))
            .count();
  }

  private static Map<Long, Intent> recent(Draft draft) {
    return draft.outgoing().intents().byId().tailMap(draft.scratch.recentIntents.lastOld(), false);
  }
}
