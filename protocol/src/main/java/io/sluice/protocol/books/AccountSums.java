package io.sluice.protocol.books;

import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What some entries add to each account, by chain and token. It is for one thread at a time. */
public final class AccountSums {
  private final Map<Key, BigInteger> sums = new HashMap<>();

  private record Key(long chainId, Address token, BookAccount account) {}

  public void add(BookEntry entry) {
    Occasion where = entry.occasion();
    sums.merge(
        new Key(where.chainId(), where.token(), entry.to()), entry.amount(), BigInteger::add);
    sums.merge(
        new Key(where.chainId(), where.token(), entry.from()),
        entry.amount().negate(),
        BigInteger::add);
  }

  /** What entered the account, less what left it. */
  public BigInteger of(long chainId, Address token, BookAccount account) {
    return sums.getOrDefault(new Key(chainId, token, account), BigInteger.ZERO);
  }

  public List<Address> tokensOn(long chainId) {
    return sums.keySet().stream()
        .filter(key -> key.chainId() == chainId)
        .map(Key::token)
        .distinct()
        .sorted()
        .toList();
  }
}
