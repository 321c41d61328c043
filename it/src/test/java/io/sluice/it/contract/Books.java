package io.sluice.it.contract;

import static java.math.BigInteger.ZERO;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;

/** Who has what: in wallets, the ledger's own among them, and as credits at the ledger. */
record Books(Map<Entry, BigInteger> balances, Map<Entry, BigInteger> credits) {
  record Entry(Address owner, Address asset) {}

  Books() {
    this(new HashMap<>(), new HashMap<>());
  }

  /** Zeros are left out, so that equal books compare equal. */
  static <K> void add(Map<K, BigInteger> figures, K key, BigInteger change) {
    figures.merge(key, change, BigInteger::add);
    figures.remove(key, ZERO);
  }

  /** What the ledger has of an asset that it does not owe as a credit: its channels' funds. */
  BigInteger inChannels(Address ledger, Address asset) {
    return credits.entrySet().stream()
        .filter(credit -> credit.getKey().asset().equals(asset))
        .map(Map.Entry::getValue)
        .reduce(balances.getOrDefault(new Entry(ledger, asset), ZERO), BigInteger::subtract);
  }
}
