package io.sluice.protocol.ledger;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Makes the next half from a base, one change at a time. It judges nothing: see the rules for that.
 */
public final class HalfBuilder {
  private final Address payer;
  private final TreeMap<Address, Total> totals = new TreeMap<>();
  // In ascending order of id, like a half's. Every update starts a builder, so it copies no more.
  private final List<Lock> locks;
  private final BitSet removed = new BitSet();
  private final Map<Address, BigInteger> locked = new HashMap<>();
  private int open;
  private long lastLockId;

  public HalfBuilder(Half base) {
    payer = base.payer();
    base.totals().forEach(total -> totals.put(total.asset(), total));
    locks = new ArrayList<>(base.locks());
    open = locks.size();
    lastLockId = base.lastLockId();
  }

  /** A lock also enters its asset in the totals, so that settling it can never need a new entry. */
  public void add(Lock lock) {
    locks.add(lock);
    open++;
    locked.computeIfPresent(lock.asset(), (asset, sum) -> sum.add(lock.amount().units()));
    totals.computeIfAbsent(lock.asset(), Total::none);
    lastLockId = lock.id();
  }

  public Lock remove(long lockId) {
    int index = indexOf(lockId);
    if (index < 0) {
      throw new IllegalArgumentException("no such lock");
    }
    Lock lock = locks.get(index);
    removed.set(index);
    open--;
    locked.computeIfPresent(lock.asset(), (asset, sum) -> sum.subtract(lock.amount().units()));
    return lock;
  }

  public void pay(Address asset, Amount amount) {
    Total total = total(asset);
    totals.put(asset, new Total(asset, total.paid().plus(amount), total.withdrawn()));
  }

  public void withdraw(Address asset, Amount amount) {
    Total total = total(asset);
    totals.put(asset, new Total(asset, total.paid(), total.withdrawn().plus(amount)));
  }

  /** All that is paid, withdrawn or locked of an asset. */
  public BigInteger given(Address asset) {
    return total(asset).given().add(locked.computeIfAbsent(asset, this::sumOfLocks));
  }

  public boolean hasLock(long lockId) {
    return indexOf(lockId) >= 0;
  }

  public boolean hasRoomForLock() {
    return open < Half.MAX_LOCKS;
  }

  public boolean hasRoomFor(Address asset) {
    return totals.size() < Half.MAX_ASSETS || totals.containsKey(asset);
  }

  public long lastLockId() {
    return lastLockId;
  }

  public Half build(long version) {
    return new Half(payer, version, lastLockId, List.copyOf(totals.values()), openLocks());
  }

  private Total total(Address asset) {
    Total total = totals.get(asset);
    return total == null ? Total.none(asset) : total;
  }

  private List<Lock> openLocks() {
    List<Lock> left = new ArrayList<>(open);
    for (int i = removed.nextClearBit(0); i < locks.size(); i = removed.nextClearBit(i + 1)) {
      left.add(locks.get(i));
    }
    return left;
  }

  private BigInteger sumOfLocks(Address asset) {
    return openLocks().stream()
        .filter(lock -> lock.asset().equals(asset))
        .map(lock -> lock.amount().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  /** Negative unless the lock is open. */
  private int indexOf(long lockId) {
    int low = 0;
    int high = locks.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (locks.get(middle).id() < lockId) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < locks.size() && locks.get(low).id() == lockId && !removed.get(low) ? low : -1;
  }
}
