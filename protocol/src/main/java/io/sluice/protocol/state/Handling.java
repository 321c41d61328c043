package io.sluice.protocol.state;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;

/** What we are doing about a lock that is offered to us. */
public sealed interface Handling {
  Handling WAITING = new Waiting();
  Handling UNKNOWN = new Unknown();

  /** We are the payee: an invoice is being looked up, or a bare transfer waits for its secret. */
  record Waiting() implements Handling {}

  /** Passed on to this channel, a choice that never changes. */
  record Forwarding(ChannelId outgoing) implements Handling {}

  /** Its history is lost, so it may have been forwarded. It ends only by secret or expiry. */
  record Unknown() implements Handling {}

  /** We know the secret and are owed the amount; once {@code onChain}, the contract says so too. */
  record Claimed(Secret secret, boolean onChain) implements Handling {}

  /** We want it cancelled. */
  record Failed(Failure failure) implements Handling {}
}
