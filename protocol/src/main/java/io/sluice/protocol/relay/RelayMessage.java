package io.sluice.protocol.relay;

import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;

/** Between two channels of one hub. Any of these may be lost, repeated or reordered. */
public sealed interface RelayMessage {
  ForwardId id();

  /**
   * Asks the outgoing channel to offer a lock. Repeated until there is an outcome.
   *
   * @param previousLockId the open forward before this one between the same two channels, or 0
   * @param incomingExpiry when the lock that pays for this one expires
   */
  record Forward(
      ForwardId id,
      long previousLockId,
      Hop hop,
      LockHash hash,
      LockNote note,
      Instant incomingExpiry)
      implements RelayMessage {}

  /**
   * The secret, repeated until it is stored; or word that the outgoing lock is dead or will never
   * exist.
   */
  record ForwardEnded(ForwardId id, ChannelId outgoing, Outcome outcome) implements RelayMessage {}

  /** The incoming channel has the secret on disk, or no longer needs it. */
  record SecretStored(ForwardId id) implements RelayMessage {}
}
