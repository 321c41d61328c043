package io.sluice.protocol.state;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A lock in the other party's co-signed half.
 *
 * @param outgoing the channel that it was forwarded to
 * @param refundable whether its forward will never be paid, so that we are to keep nothing of it
 */
public record IncomingLock(
    Lock lock, LockNote note, Handling handling, @Nullable ChannelId outgoing, boolean refundable) {
  public IncomingLock {
    outgoing =
        handling instanceof Handling.Forwarding forwarding ? forwarding.outgoing() : outgoing;
  }

  IncomingLock(Lock lock, LockNote note, Handling handling) {
    this(lock, note, handling, null, false);
  }

  public long id() {
    return lock.id();
  }

  /** Where it is to go next. Null if we are its payee, or have lost its history. */
  public @Nullable Hop nextHop() {
    return note.route().isEmpty() ? null : note.route().get(0);
  }

  /** The secret, if the payer has been given it. */
  public @Nullable Secret secret() {
    if (handling instanceof Handling.Asked asked) {
      return asked.secret();
    }
    if (handling instanceof Handling.Claimed claimed) {
      return claimed.secret();
    }
    return handling instanceof Handling.Failed failed ? failed.secret() : null;
  }

  /** What we ask of the payer, once we know. */
  public Optional<Outcome> outcome() {
    return handling instanceof Handling.Failed failed
        ? Optional.of(new Outcome.Failed(failed.failure()))
        : Optional.ofNullable(secret()).map(Outcome.Revealed::new);
  }

  /** Whether we count on it, and have yet to see its secret on chain. */
  public boolean needsReveal() {
    return handling instanceof Handling.Claimed claimed && !claimed.onChain();
  }

  /** Whether nothing that the chain could show would change our view of it. */
  public boolean isDecidedForGood() {
    return handling instanceof Handling.Failed
        || (handling instanceof Handling.Claimed claimed && claimed.onChain());
  }

  IncomingLock with(Handling next) {
    return new IncomingLock(lock, note, next, outgoing, refundable);
  }

  IncomingLock asRefundable() {
    return new IncomingLock(lock, note, handling, outgoing, true);
  }
}
