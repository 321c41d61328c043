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
final class Balances {
  private final Map<Holding, BigInteger> dues = new LinkedHashMap<>();

  void add(Address party, Address asset, BigInteger units) {
    dues.merge(new Holding(party, asset), units, BigInteger::add);
  }

  void addAll(Balances other) {
    other.dues.forEach((holding, units) -> add(holding.party(), holding.asset(), units));
  }

  BigInteger of(Holding holding) {
    return dues.getOrDefault(holding, BigInteger.ZERO);
  }

  Set<Holding> holdings() {
    return dues.keySet();
  }
}
