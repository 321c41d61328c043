package io.sluice.protocol.message;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;

/** One change that a payer makes to its half. */
public sealed interface Operation {
  /** An operation that takes from the payer's spendable balance. */
  sealed interface Spend extends Operation {
    Address asset();

    Amount amount();
  }

  /** Opens a lock, whose id must be above all earlier ones. */
  record AddLock(Lock lock, LockNote note) implements Spend {
    @Override
    public Address asset() {
      return lock.asset();
    }

    @Override
    public Amount amount() {
      return lock.amount();
    }
  }

  /** Pays the other party with no condition. */
  record Pay(Address asset, Amount amount) implements Spend {}

  /** Sets funds aside to be taken out on chain. */
  record Withdraw(Address asset, Amount amount) implements Spend {}

  /** Pays a lock and removes it. */
  record SettleLock(long lockId) implements Operation {}

  /** Removes a lock unpaid. */
  record CancelLock(long lockId) implements Operation {}
}
