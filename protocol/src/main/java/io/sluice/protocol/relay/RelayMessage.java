package io.sluice.protocol.relay;

import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Instant;

/** Between two channels of one hub. Any of these may be lost, repeated or reordered. */
public sealed interface RelayMessage {
  ForwardId id();

  /**
   * Asks the outgoing channel to offer a lock. Repeated until there is an outcome.
   *
   * @param previousLockId the open forward before this one between the same two channels, or 0
   * @param incomingExpiry when the lock that pays for this one expires
   * @param proven whether its payer has paid enough, and failed seldom enough, for the part of the
   *     channel that new keys cannot take
   */
  record Forward(
      ForwardId id,
      long previousLockId,
      Hop hop,
      LockHash hash,
      LockNote note,
      Instant incomingExpiry,
      boolean proven)
      implements RelayMessage {}

  /** A repeat of a forward that waits for a deposit, which the hub will not make. */
  record Unfunded(Forward forward) implements RelayMessage {
    @Override
    public ForwardId id() {
      return forward.id();
    }
  }

  /**
   * The secret of an outgoing lock that is paid, repeated until it is stored; or word that the lock
   * is dead or will never exist, and that its secret was never passed on.
   *
   * @param refused whether the hub itself failed it, and not the next node or the clock
   */
  record ForwardEnded(ForwardId id, ChannelId outgoing, Outcome outcome, boolean refused)
      implements RelayMessage {}

  /** The incoming channel has the outcome on disk, or no longer needs it. */
  record SecretStored(ForwardId id) implements RelayMessage {}

  /**
   * The secret of an outgoing lock that is not paid. Repeated until the answer is {@link PayOut} or
   * {@link IncomingCancelled}.
   *
   * @param dead whether the payee can no longer enforce the lock
   */
  record Unpaid(ForwardId id, ChannelId outgoing, Secret secret, boolean dead)
      implements RelayMessage {}

  /** The incoming lock is fronted or settled. Once it is settled, repeated until it is answered. */
  record PayOut(ForwardId id) implements RelayMessage {}

  /** The incoming lock is gone, and has paid nothing that is still to be passed on. */
  record IncomingCancelled(ForwardId id) implements RelayMessage {}

  /** The outgoing channel has nothing more to pay for this forward. */
  record PaidOut(ForwardId id) implements RelayMessage {}

  /**
   * The outgoing lock has ended unpaid, though its secret was passed on. Repeated until the answer
   * is {@link SecretStored}.
   */
  record Lapsed(ForwardId id, ChannelId outgoing) implements RelayMessage {}
}
