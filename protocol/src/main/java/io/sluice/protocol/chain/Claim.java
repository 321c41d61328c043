package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Instant;

/**
 * An unpaid incoming lock whose secret is known.
 *
 * @param deadline when the secret must be on chain: the lock's expiry, or sooner
 */
public record Claim(Lock lock, Secret secret, Instant deadline) {
  public Claim(Lock lock, Secret secret) {
    this(lock, secret, lock.expiry());
  }

  /**
   * Whether the lock is worth half of a lone reveal. That half is the cost of the secret itself, so
   * no batch makes a smaller lock pay.
   */
  public boolean paysForItsSecret(Amount revealCost) {
    return lock.amount().units().shiftLeft(1).compareTo(revealCost.units()) >= 0;
  }
}
