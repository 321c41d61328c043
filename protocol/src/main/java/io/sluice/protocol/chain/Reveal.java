package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Secret;
import java.time.Instant;

/** A secret that the contract has recorded, and when it first did. */
public record Reveal(Secret secret, Instant time) {
  public boolean opens(Lock lock) {
    return time.isBefore(lock.expiry());
  }
}
