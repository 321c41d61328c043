package io.sluice.protocol.state;

import io.sluice.protocol.failure.Failure;

/** How we mean to finish an intent. */
public sealed interface Ending {
  Ending OPEN = new Open();
  Ending SETTLE = new Settle();
  Ending DEAD = new Dead();

  /** Not decided. */
  record Open() implements Ending {}

  /** Pay the lock. */
  record Settle() implements Ending {}

  /** The payee refused it. That is no outcome yet: the payee may still hold our signature on it. */
  record Refused(Failure failure) implements Ending {}

  /** The chain shows that the lock expired with no timely reveal. */
  record Dead() implements Ending {}
}
