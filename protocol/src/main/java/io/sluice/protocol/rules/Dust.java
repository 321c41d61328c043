package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.state.Event;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Caps what a channel may owe in locks that are not worth revealing. Dust that died unpaid stays in
 * the count, so the cap bounds the loss over the channel's whole life.
 */
final class Dust {
  private final Draft draft;
  private final long firstNewLockId;
  private final Map<Address, BigInteger> atRisk = new HashMap<>();

  Dust(Draft draft, long firstNewLockId) {
    this.draft = draft;
    this.firstNewLockId = firstNewLockId;
  }

  static void countLoss(Draft draft, IncomingLock dead) {
    Lock lock = dead.lock();
    if (dead.handling() instanceof Handling.Claimed
        && draft.node.rulesOf(lock.asset()).isDust(lock)) {
      draft.store(new Event.ClaimLost(lock.asset(), lock.amount()));
    }
  }

  /** Counts a new lock, or says why it is one too many. */
  Optional<Failure> admit(Lock lock) {
    AssetRules rules = draft.node.rulesOf(lock.asset());
    if (!rules.isDust(lock)) {
      return Optional.empty();
    }
    BigInteger total =
        atRisk.computeIfAbsent(lock.asset(), this::alreadyAtRisk).add(lock.amount().units());
    if (total.compareTo(rules.dustLimit().units()) > 0) {
      return Optional.of(
          Reason.LIMIT_EXCEEDED.because(
              "locks below "
                  + rules.revealCost()
                  + " may add up to "
                  + rules.dustLimit()
                  + " in one channel"));
    }
    atRisk.put(lock.asset(), total);
    return Optional.empty();
  }

  private BigInteger alreadyAtRisk(Address asset) {
    AssetRules rules = draft.node.rulesOf(asset);
    return draft.incoming().locks().headMap(firstNewLockId).values().stream()
        .filter(incoming -> !incoming.isDecidedForGood())
        .map(IncomingLock::lock)
        .filter(lock -> lock.asset().equals(asset) && rules.isDust(lock))
        .map(lock -> lock.amount().units())
        .reduce(draft.incoming().unpaid(asset).units(), BigInteger::add);
  }
}
