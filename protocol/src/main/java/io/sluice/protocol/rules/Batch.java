package io.sluice.protocol.rules;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.HalfBuilder;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.Intent.Stage;
import java.util.ArrayList;
import java.util.List;

/** Chooses the operations of one update. */
final class Batch {
  private final Draft draft;
  private final HalfBuilder half;
  private final List<Long> intentIds = new ArrayList<>();

  Batch(Draft draft) {
    this.draft = draft;
    this.half = new HalfBuilder(draft.outgoing().base().half());
  }

  /** A cheap test for work, so that no half is built while every lock is still open. */
  static boolean mayHaveWork(Draft draft) {
    return draft.outgoing().base().half().locks().size() < Half.MAX_LOCKS
        || draft.outgoing().intents().all().stream()
            .anyMatch(intent -> intent.lock() == null || !(intent.ending() instanceof Ending.Open));
  }

  /**
   * Adds the settling and cancelling of locks first, since they free funds and lock slots for the
   * spends.
   */
  void fill() {
    addEnds();
    addSpends();
  }

  List<Long> intentIds() {
    return List.copyOf(intentIds);
  }

  Half build(long version) {
    return half.build(version);
  }

  private void addEnds() {
    Scratch scratch = draft.scratch;
    boolean anyCancel = false;
    for (Intent intent : draft.outgoing().intents().all()) {
      if (intent.stage() != Stage.LOCKED) {
        continue;
      }
      boolean cancel = isCancelDue(intent);
      anyCancel |= cancel;
      if (intent.ending() instanceof Ending.Settle
          || (cancel && !scratch.cancels.holds(scratch.ticks))) {
        add(intent);
      }
    }
    if (!anyCancel) {
      scratch.cancels = RejectBackoff.NONE;
    }
  }

  /**
   * A lock that the payee refused is cancelled at once. A dead lock waits one more confirmation
   * time, since the payee may be some blocks behind.
   */
  private boolean isCancelDue(Intent intent) {
    Lock lock = intent.lock();
    return intent.ending() instanceof Ending.Refused
        || (intent.ending() instanceof Ending.Dead
            && lock != null
            && !PayingOut.keepsDeadLock(draft, intent)
            && draft
                .chain()
                .confirmedTime()
                .isAfter(lock.expiry().plus(draft.node.timing().confirmation())));
  }

  private void addSpends() {
    Scratch scratch = draft.scratch;
    List<Intent> queued =
        draft.outgoing().intents().all().stream()
            .filter(intent -> intent.stage() == Stage.QUEUED)
            .toList();
    if (queued.isEmpty()) {
      scratch.spends = RejectBackoff.NONE;
    }
    if (scratch.spends.holds(scratch.ticks)) {
      return;
    }
    int room = scratch.window.room(draft, !intentIds.isEmpty());
    for (Intent intent : queued) {
      if (intentIds.size() == Update.MAX_OPERATIONS) {
        return;
      }
      if (intent.lock() == null || (half.hasRoomForLock() && room-- > 0)) {
        SpendCheck.faultInHalf(draft, draft.state().self(), half, intent.spend())
            .or(() -> Restriction.faultOfGiving(draft, intent.spend(), intent.origin()))
            .ifPresentOrElse(
                fault -> IntentOutcomes.failAndDrop(draft, intent, fault), () -> add(intent));
      }
    }
  }

  private void add(Intent intent) {
    intent.nextOperation().applyTo(half);
    intentIds.add(intent.id());
  }
}
