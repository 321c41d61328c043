package io.sluice.protocol.state;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import org.jspecify.annotations.Nullable;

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

  /**
   * The payer has been given the secret, and we count on nothing until it settles: we have neither
   * delivered nor paid the next hop.
   */
  record Asked(Secret secret) implements Handling {}

  /**
   * We count on the amount, and enforce the lock if need be. Once {@code onChain}, the contract has
   * the secret.
   */
  record Claimed(Secret secret, boolean onChain) implements Handling {}

  /**
   * We want it cancelled.
   *
   * @param secret if the payer was given it, and so may settle the lock all the same
   */
  record Failed(Failure failure, @Nullable Secret secret) implements Handling {}
}
