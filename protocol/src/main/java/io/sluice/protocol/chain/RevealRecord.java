package io.sluice.protocol.chain;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/**
 * The contract's reveal record for some hashes, read at one confirmed block.
 *
 * @param reveals an entry for every hash that was asked for; empty where nothing is recorded
 */
public record RevealRecord(Instant blockTime, Map<LockHash, Optional<Reveal>> reveals) {
  public Optional<Secret> timelySecret(Lock lock) {
    return reveals
        .getOrDefault(lock.hash(), Optional.empty())
        .filter(reveal -> reveal.opens(lock))
        .map(Reveal::secret);
  }

  /** Whether this record proves that the lock can never pay. */
  public boolean provesDead(Lock lock) {
    return reveals.containsKey(lock.hash())
        && blockTime.isAfter(lock.expiry())
        && timelySecret(lock).isEmpty();
  }
}
