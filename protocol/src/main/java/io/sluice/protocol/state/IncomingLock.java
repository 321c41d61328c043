package io.sluice.protocol.state;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.LockNote;
import java.util.Optional;

/** A lock in the other party's co-signed half. */
public record IncomingLock(Lock lock, LockNote note, Handling handling) {
  public long id() {
    return lock.id();
  }

  /** What we ask of the payer, once we know. */
  public Optional<Outcome> outcome() {
    if (handling instanceof Handling.Claimed claimed) {
      return Optional.of(new Outcome.Revealed(claimed.secret()));
    }
    return handling instanceof Handling.Failed failed
        ? Optional.of(new Outcome.Failed(failed.failure()))
        : Optional.empty();
  }

  /** Whether nothing that the chain could show would change our view of it. */
  public boolean isDecidedForGood() {
    return handling instanceof Handling.Failed
        || (handling instanceof Handling.Claimed claimed && claimed.onChain());
  }
}
