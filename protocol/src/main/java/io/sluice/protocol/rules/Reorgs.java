package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Intent;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.LockHash;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Freezes a channel whose confirmed facts the chain has taken back. Its halves are still the
 * newest, so unlike a loss of data this freezes no other channel, and ends by itself if the facts
 * come back.
 */
final class Reorgs {
  private static final Failure UNFUNDED =
      Reason.INSUFFICIENT_FUNDS.because("a reorg may have dropped the funds behind this lock");

  private Reorgs() {}

  /** Takes all that the new chain has confirmed of the channel, in the assets that we carry. */
  static void onReread(Draft draft, List<ChainEvent> events) {
    OnChain known = draft.state().onChain();
    OnChain shown = known.without(draft.node.assets().keySet());
    for (ChainEvent event : events) {
      shown = shown.after(event);
    }
    OnChain kept = known.atMost(shown);
    if (!kept.equals(known)) {
      OnChain counted = shown.covers(known) ? dropped(draft) : reported(draft, known);
      draft.store(new ChannelEvent.Reorged(kept, counted));
    }
    events.forEach(event -> ChainEvents.onEvent(draft, event));
    // We have given up updates and decided locks on that dispute, so there is no way back.
    if ((known.dispute() != null || known.concluded())
        && !draft.state().isLeftToChain()
        && !draft.state().lifecycle().hasAgreedClose()) {
      draft.store(new ChannelEvent.DisputeChosen());
    }
    doubtReveals(draft);
  }

  /** Whether we had counted this event before a reorg dropped it, and so have reported it. */
  static boolean hasComeBack(Draft draft, ChainEvent event) {
    OnChain dropped = dropped(draft);
    return dropped != null && dropped.after(event).equals(dropped);
  }

  /** What has been reported of the channel's funds. */
  static OnChain reported(Draft draft, OnChain known) {
    OnChain dropped = dropped(draft);
    return dropped == null ? known : dropped.plus(known);
  }

  /** Called for each new event. */
  static void thawIfRestored(Draft draft) {
    OnChain dropped = dropped(draft);
    if (dropped != null && draft.state().onChain().covers(dropped)) {
      thaw(draft);
    }
  }

  /** The operator accepts the new chain. */
  static Optional<Failure> onResume(Draft draft, boolean close) {
    if (!draft.node.chain().fresh()) {
      return Optional.of(SpendQueue.stale(draft));
    }
    thaw(draft);
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      if (incoming.handling() instanceof Handling.Waiting) {
        IncomingLocks.fail(draft, incoming.id(), UNFUNDED);
      }
    }
    if (close) {
      CooperativeClose.begin(draft, true);
    }
    return Optional.empty();
  }

  static void doubtReveals(Draft draft) {
    draft.scratch.revealsChecked = false;
  }

  /**
   * Reads the record again for the locks that it has decided. A channel does so after a reorg, and
   * each time that it is loaded, since it hears of no reorg while it is out of memory.
   */
  static void onTick(Draft draft) {
    if (!draft.scratch.revealsChecked) {
      Set<LockHash> decided = decidedByRecord(draft);
      draft.scratch.revealsChecked = decided.isEmpty();
      if (!decided.isEmpty()) {
        draft.run(new Effect.ReadReveals(decided));
      }
    }
  }

  static void onRecord(Draft draft, RevealRecord record) {
    if (draft.scratch.revealsChecked) {
      return;
    }
    draft.scratch.revealsChecked = record.reveals().keySet().containsAll(decidedByRecord(draft));
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      Lock lock = incoming.lock();
      if (incoming.handling() instanceof Handling.Claimed claimed
          && claimed.onChain()
          && record.reveals().containsKey(lock.hash())
          && record.timelySecret(lock).isEmpty()) {
        // The reveal is gone. While there is time, we make it again.
        IncomingLocks.handle(draft, incoming.id(), new Handling.Claimed(claimed.secret(), false));
        if (record.provesDead(lock)) {
          freeze(draft);
        }
      }
    }
    for (Intent intent : draft.outgoing().intents().all()) {
      Lock lock = intent.lock();
      if (lock != null && isDead(intent) && record.timelySecret(lock).isPresent()) {
        // Its origin has been told that it failed, and now the payee can enforce it.
        freeze(draft);
      }
    }
  }

  private static Set<LockHash> decidedByRecord(Draft draft) {
    Set<LockHash> hashes = new HashSet<>();
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      if (incoming.handling() instanceof Handling.Claimed claimed && claimed.onChain()) {
        hashes.add(incoming.lock().hash());
      }
    }
    draft.outgoing().intents().all().stream()
        .filter(Reorgs::isDead)
        .map(Intent::lock)
        .filter(Objects::nonNull)
        .forEach(lock -> hashes.add(lock.hash()));
    return hashes;
  }

  private static boolean isDead(Intent intent) {
    return intent.ending() instanceof Ending.Dead;
  }

  private static void freeze(Draft draft) {
    OnChain known = draft.state().onChain();
    draft.store(new ChannelEvent.Reorged(known, reported(draft, known)));
  }

  private static void thaw(Draft draft) {
    draft.store(new ChannelEvent.Reorged(draft.state().onChain(), null));
  }

  private static @Nullable OnChain dropped(Draft draft) {
    return draft.state().lifecycle().beforeReorg();
  }
}
