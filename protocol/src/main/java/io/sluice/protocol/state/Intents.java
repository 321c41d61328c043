package io.sluice.protocol.state;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.pcollections.HashTreePMap;
import org.pcollections.HashTreePSet;
import org.pcollections.PMap;
import org.pcollections.PSet;
import org.pcollections.PSortedMap;
import org.pcollections.TreePMap;

/**
 * The unfinished intents by id, with two indexes that keep the hot path free of scans.
 *
 * @param held the sum of their amounts, by asset
 * @param lostHashes the hashes of the locks among them whose origin is lost
 */
public record Intents(
    PSortedMap<Long, Intent> byId, PMap<Address, BigInteger> held, PSet<LockHash> lostHashes) {
  public static final Intents NONE =
      new Intents(TreePMap.empty(), HashTreePMap.empty(), HashTreePSet.empty());

  public Collection<Intent> all() {
    return byId.values();
  }

  public Optional<Intent> find(long id) {
    return Optional.ofNullable(byId.get(id));
  }

  public Intent get(long id) {
    return Objects.requireNonNull(byId.get(id), "no such intent");
  }

  public BigInteger held(Address asset) {
    return held.getOrDefault(asset, BigInteger.ZERO);
  }

  public Intents plus(Intent intent) {
    Lock lock = intent.lock();
    return new Intents(
        byId.plus(intent.id(), intent),
        holding(intent, intent.spend().amount().units()),
        lock != null && intent.origin() instanceof Origin.Lost
            ? lostHashes.plus(lock.hash())
            : lostHashes);
  }

  Intents minus(long id) {
    Intent intent = get(id);
    PSortedMap<Long, Intent> rest = byId.minus(id);
    return new Intents(
        rest,
        holding(intent, intent.spend().amount().units().negate()),
        intent.origin() instanceof Origin.Lost ? lostHashesOf(rest.values()) : lostHashes);
  }

  Intents change(long id, UnaryOperator<Intent> change) {
    return new Intents(byId.plus(id, change.apply(get(id))), held, lostHashes);
  }

  Intents move(Intent.Stage from, Intent.Stage to) {
    Intents moved = this;
    for (Intent intent : all()) {
      if (intent.stage() == from) {
        moved = moved.change(intent.id(), found -> found.at(to));
      }
    }
    return moved;
  }

  private PMap<Address, BigInteger> holding(Intent intent, BigInteger change) {
    Address asset = intent.spend().asset();
    BigInteger sum = held(asset).add(change);
    return sum.signum() == 0 ? held.minus(asset) : held.plus(asset, sum);
  }

  private static PSet<LockHash> lostHashesOf(Collection<Intent> intents) {
    PSet<LockHash> hashes = HashTreePSet.empty();
    for (Intent intent : intents) {
      Lock lock = intent.lock();
      if (lock != null && intent.origin() instanceof Origin.Lost) {
        hashes = hashes.plus(lock.hash());
      }
    }
    return hashes;
  }
}
