package io.sluice.protocol.state;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.Intent.Stage;
import io.sluice.protocol.value.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Our half, and what we are doing to it. A rejected update is followed by an empty one, so above
 * the base there is at most one signed version that changes anything.
 *
 * @param base the newest co-signed version
 * @param highestSigned the highest version that we ever signed
 * @param exposedVersion the signed version that holds the exposed intents
 * @param versionFloor every version from now on is above this; it jumps when a frozen channel
 *     resumes
 */
public record Outgoing(
    SignedHalf base,
    @Nullable Offer offer,
    long highestSigned,
    long exposedVersion,
    long versionFloor,
    long lastIntentId,
    Intents intents) {
  static Outgoing empty(Address self) {
    return new Outgoing(SignedHalf.empty(self), null, 0, 0, 0, 0, Intents.NONE);
  }

  public long nextVersion() {
    return Math.max(highestSigned, versionFloor) + 1;
  }

  /**
   * Whether the other party may hold a signature of ours that only a higher co-signed version
   * revokes.
   */
  public boolean hasUnrevokedSignature() {
    return nextVersion() > base.version() + 1;
  }

  /**
   * Whether the channel was resumed, and the other party has yet to agree that the base was the
   * newest.
   */
  public boolean isBaseInDoubt() {
    return versionFloor > base.version();
  }

  /** Whether the half has no locks and nothing is on its way into it. */
  public boolean isAtRest() {
    return intents.byId().isEmpty() && !hasUnrevokedSignature();
  }

  Outgoing with(Intents next) {
    return new Outgoing(
        base, offer, highestSigned, exposedVersion, versionFloor, lastIntentId, next);
  }

  Outgoing queued(Intent intent) {
    return new Outgoing(
        base,
        offer,
        highestSigned,
        exposedVersion,
        versionFloor,
        intent.id(),
        intents.plus(intent));
  }

  Outgoing signed(long version, List<Long> intentIds, Signature signature) {
    List<Operation> operations = new ArrayList<>(intentIds.size());
    Intents next = intents;
    for (long id : intentIds) {
      Intent intent = intents.get(id);
      operations.add(intent.nextOperation());
      if (intent.stage() == Stage.QUEUED) {
        next = next.change(id, queued -> queued.at(Stage.EXPOSED));
      }
    }
    Offer signed = new Offer(version, intentIds, List.copyOf(operations), signature);
    long exposed = intentIds.isEmpty() ? exposedVersion : version;
    return new Outgoing(base, signed, version, exposed, versionFloor, lastIntentId, next);
  }

  Outgoing accepted(Signature payeeSignature) {
    Offer accepted = Objects.requireNonNull(offer, "no update in flight");
    Intents next = intents;
    for (int i = 0; i < accepted.intentIds().size(); i++) {
      long id = accepted.intentIds().get(i);
      boolean opensLock = accepted.operations().get(i) instanceof Operation.AddLock;
      next = opensLock ? next.change(id, intent -> intent.at(Stage.LOCKED)) : next.minus(id);
    }
    if (accepted.intentIds().isEmpty()) {
      next = next.move(Stage.EXPOSED, Stage.QUEUED);
    }
    Half half = Operation.applyAll(base.half(), accepted.operations(), accepted.version());
    SignedHalf coSigned = new SignedHalf(half, accepted.signature(), payeeSignature);
    return new Outgoing(coSigned, null, highestSigned, 0, versionFloor, lastIntentId, next);
  }

  Outgoing withoutOffer() {
    return new Outgoing(
        base, null, highestSigned, exposedVersion, versionFloor, lastIntentId, intents);
  }

  /**
   * After a loss of data. What was pending when the data was copied may have been signed, or
   * finished, since.
   */
  Outgoing frozen() {
    return withoutOffer()
        .with(intents.move(Stage.QUEUED, Stage.UNKNOWN).move(Stage.EXPOSED, Stage.UNKNOWN));
  }

  Outgoing adopted(SignedHalf newer) {
    Intents next = intents.move(Stage.LOCKED, Stage.UNKNOWN);
    for (Lock lock : newer.half().locks()) {
      if (next.find(lock.id()).isEmpty()) {
        next =
            next.plus(
                Intent.queued(
                    lock.id(), new Operation.AddLock(lock, LockNote.NONE), new Origin.Lost()));
      }
      next = next.change(lock.id(), intent -> intent.at(Stage.LOCKED));
    }
    long lastId = Math.max(lastIntentId, newer.half().lastLockId());
    return new Outgoing(newer, null, newer.version(), 0, versionFloor, lastId, next);
  }

  /** Versions and lock ids jump past any that were used in the history that is lost. */
  Outgoing resumed(long floor) {
    return new Outgoing(
        base,
        null,
        highestSigned,
        0,
        Math.max(nextVersion(), floor),
        Math.max(lastIntentId, floor),
        intents);
  }
}
