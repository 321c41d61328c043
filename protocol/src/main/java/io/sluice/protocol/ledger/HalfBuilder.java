package io.sluice.protocol.ledger;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Makes the next half from a base, one change at a time. It judges nothing: see the rules for that.
 */
public final class HalfBuilder {
  private final Address payer;
  private final TreeMap<Address, Total> totals = new TreeMap<>();
  private final Map<Long, Lock> locks = new LinkedHashMap<>();
  private final Map<Address, BigInteger> locked = new HashMap<>();
  private long lastLockId;

  public HalfBuilder(Half base) {
    payer = base.payer();
    base.totals().forEach(total -> totals.put(total.asset(), total));
    base.locks().forEach(this::add);
    lastLockId = base.lastLockId();
  }

  /** A lock also enters its asset in the totals, so that settling it can never need a new entry. */
  public void add(Lock lock) {
    locks.put(lock.id(), lock);
    locked.merge(lock.asset(), lock.amount().units(), BigInteger::add);
    totals.computeIfAbsent(lock.asset(), Total::none);
    lastLockId = lock.id();
  }

  public Lock remove(long lockId) {
    Lock lock = Objects.requireNonNull(locks.remove(lockId), "no such lock");
    locked.merge(lock.asset(), lock.amount().units().negate(), BigInteger::add);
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
    return total(asset).given().add(locked.getOrDefault(asset, BigInteger.ZERO));
  }

  public boolean hasLock(long lockId) {
    return locks.containsKey(lockId);
  }

  public boolean hasRoomForLock() {
    return locks.size() < Half.MAX_LOCKS;
  }

  public boolean hasRoomFor(Address asset) {
    return totals.size() < Half.MAX_ASSETS || totals.containsKey(asset);
  }

  public long lastLockId() {
    return lastLockId;
  }

  public Half build(long version) {
    return new Half(
        payer, version, lastLockId, List.copyOf(totals.values()), List.copyOf(locks.values()));
  }

  private Total total(Address asset) {
    Total total = totals.get(asset);
    return total == null ? Total.none(asset) : total;
  }
}
