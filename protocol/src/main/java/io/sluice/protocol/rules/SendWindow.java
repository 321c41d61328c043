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

/**
 * How many recent payments a payer keeps in flight after its hub has answered {@code BUSY}. The hub
 * must sign and store even a lock that it refuses, so the payer refuses the rest itself.
 */
record SendWindow(int size, Instant until) {
  static final SendWindow NONE = new SendWindow(Half.MAX_LOCKS, Instant.EPOCH);

  private static final Duration LASTS = Duration.ofSeconds(30);
  private static final int GROWTH_DIVISOR = 16;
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
      int taken =
          (int)
              recent(draft).values().stream()
                  .filter(intent -> intent.stage() == Intent.Stage.LOCKED)
                  .filter(intent -> !(intent.ending() instanceof Ending.Refused))
                  .count();
      draft.scratch.window =
          new SendWindow(Math.max(HubLoad.LEAST_SHARE, taken), draft.now().plus(LASTS));
    }
  }

  /** It grows by a sixteenth, to find out whether the hub has room again. */
  SendWindow atTick() {
    return size >= Half.MAX_LOCKS ? NONE : new SendWindow(size + size / GROWTH_DIVISOR, until);
  }

  Optional<Failure> faultOfSending(Draft draft) {
    return draft.now().isBefore(until) && recent(draft).size() >= size
        ? Optional.of(FULL)
        : Optional.empty();
  }

  private static Map<Long, Intent> recent(Draft draft) {
    return draft.outgoing().intents().byId().tailMap(draft.scratch.recentIntents.lastOld(), false);
  }
}
