package io.sluice.protocol.state;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Operation.AddLock;
import io.sluice.protocol.message.Operation.Spend;
import org.jspecify.annotations.Nullable;

/**
 * Something that we have set out to give, from the moment that it is queued until it is finished. A
 * lock has the id of its intent.
 *
 * @param answered whether the origin has been given its one outcome
 * @param secretKnown whether we saw the secret of a lock of our own, and did not pay on it
 */
public record Intent(
    long id,
    Spend spend,
    Origin origin,
    Stage stage,
    Ending ending,
    boolean answered,
    boolean secretKnown) {
  /** How far the other party could enforce an intent. */
  public enum Stage {
    /** The other party holds no signature on it. */
    QUEUED,
    /** It holds our signature on it, and no higher version is co-signed. */
    EXPOSED,
    /** The lock is in our co-signed half. */
    LOCKED,
    /** We cannot tell, after a loss of data. It is never offered again. */
    UNKNOWN
  }

  public static Intent queued(long id, Spend spend, Origin origin) {
    return new Intent(id, spend, origin, Stage.QUEUED, Ending.OPEN, false, false);
  }

  public @Nullable Lock lock() {
    return spend instanceof AddLock add ? add.lock() : null;
  }

  /** The operation that moves this intent on: its spend, or the end of its lock. */
  public Operation nextOperation() {
    if (stage != Stage.LOCKED) {
      return spend;
    }
    return ending instanceof Ending.Settle
        ? new Operation.SettleLock(id)
        : new Operation.CancelLock(id);
  }

  Intent at(Stage next) {
    return new Intent(id, spend, origin, next, ending, answered, secretKnown);
  }

  Intent ending(Ending next) {
    return new Intent(id, spend, origin, stage, next, answered, secretKnown);
  }

  Intent asAnswered() {
    return new Intent(id, spend, origin, stage, ending, true, secretKnown);
  }

  Intent withSecretKnown() {
    return new Intent(id, spend, origin, stage, ending, answered, true);
  }
}
