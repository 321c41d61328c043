package io.sluice.protocol.message;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.HalfBuilder;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One change that a payer makes to its half. */
public sealed interface Operation {
  void applyTo(HalfBuilder half);

  /** The half that valid operations make of a base. */
  static Half applyAll(Half base, List<Operation> operations, long version) {
    HalfBuilder half = new HalfBuilder(base);
    operations.forEach(operation -> operation.applyTo(half));
    return half.build(version);
  }

  /** An operation that takes from the payer's spendable balance. */
  sealed interface Spend extends Operation {
    Address asset();

    Amount amount();
  }

  /** An operation that removes a lock of the base half. */
  sealed interface EndLock extends Operation {
    long lockId();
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

    @Override
    public void applyTo(HalfBuilder half) {
      half.add(lock);
    }
  }

  /** Pays the other party with no condition. */
  record Pay(Address asset, Amount amount) implements Spend {
    @Override
    public void applyTo(HalfBuilder half) {
      half.pay(asset, amount);
    }
  }

  /**
   * Sets funds aside to be taken out on chain.
   *
   * @param fee the part of the amount that the other party gets if it is to submit the withdrawal.
   *     It is named here so that a fee that is too low is rejected before anything is set aside.
   */
  record Withdraw(Address asset, Amount amount, @Nullable Amount fee) implements Spend {
    @Override
    public void applyTo(HalfBuilder half) {
      half.withdraw(asset, amount);
    }
  }

  /** Pays a lock and removes it. */
  record SettleLock(long lockId) implements EndLock {
    @Override
    public void applyTo(HalfBuilder half) {
      Lock lock = half.remove(lockId);
      half.pay(lock.asset(), lock.amount());
    }
  }

  /** Removes a lock unpaid. */
  record CancelLock(long lockId) implements EndLock {
    @Override
    public void applyTo(HalfBuilder half) {
      half.remove(lockId);
    }
  }
}
