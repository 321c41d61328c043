package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * Adds up the least that each party must have gained, over all its channels, once they are paid
 * out.
 */
final class Dues {
  private final Map<Stake, BigInteger> dues = new LinkedHashMap<>();

  void add(Address party, Address asset, BigInteger units) {
    dues.merge(new Stake(party, asset), units, BigInteger::add);
  }

  void addAll(Dues other) {
    other.dues.forEach((stake, units) -> add(stake.party(), stake.asset(), units));
  }

  BigInteger of(Stake stake) {
    return dues.getOrDefault(stake, BigInteger.ZERO);
  }

  Set<Stake> stakes() {
    return dues.keySet();
  }
}
