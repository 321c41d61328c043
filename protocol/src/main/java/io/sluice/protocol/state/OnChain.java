package io.sluice.protocol.state;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainEvent.Disputed;
import io.sluice.protocol.chain.ChainEvent.PaidOut;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/**
 * What confirmed blocks say about the channel. Events only move it forward, in whatever order they
 * come.
 */
public record OnChain(
    PMap<Account, Amount> deposits,
    PMap<Account, Amount> withdrawals,
    @Nullable Disputed dispute,
    boolean concluded,
    PMap<Address, PaidOut> payouts) {
  public static final OnChain NOTHING =
      new OnChain(HashTreePMap.empty(), HashTreePMap.empty(), null, false, HashTreePMap.empty());

  /** One party's stake in one asset. */
  public record Account(Address party, Address asset) {}

  public Amount deposited(Address party, Address asset) {
    return deposits.getOrDefault(new Account(party, asset), Amount.ZERO);
  }

  public Amount withdrawn(Address party, Address asset) {
    return withdrawals.getOrDefault(new Account(party, asset), Amount.ZERO);
  }

  /** The deposited assets that have not been paid out, in ascending order. */
  public List<Address> unpaidAssets() {
    return deposits.keySet().stream()
        .map(Account::asset)
        .filter(asset -> !payouts.containsKey(asset))
        .distinct()
        .sorted()
        .toList();
  }

  /** Whether the contract holds nothing of the channel's. */
  public boolean isPaidOut() {
    for (Account account : deposits.keySet()) {
      if (!payouts.containsKey(account.asset())) {
        return false;
      }
    }
    return true;
  }

  /** Whether all that was deposited has been withdrawn or paid out. */
  public boolean isEmptied() {
    return unpaidAssets().stream()
        .allMatch(asset -> sum(deposits, asset).equals(sum(withdrawals, asset)));
  }

  /** The view after an event. It equals this one if the event is known already. */
  public OnChain after(ChainEvent event) {
    if (event instanceof ChainEvent.Deposited deposit) {
      return new OnChain(
          raised(deposits, deposit.party(), deposit.asset(), deposit.total()),
          withdrawals,
          dispute,
          concluded,
          payouts);
    }
    if (event instanceof ChainEvent.Withdrawn taken) {
      return new OnChain(
          deposits,
          raised(withdrawals, taken.party(), taken.asset(), taken.total()),
          dispute,
          concluded,
          payouts);
    }
    if (event instanceof Disputed disputed) {
      return new OnChain(deposits, withdrawals, newer(disputed), concluded, payouts);
    }
    if (event instanceof PaidOut paid && !payouts.containsKey(paid.asset())) {
      return new OnChain(deposits, withdrawals, dispute, true, payouts.plus(paid.asset(), paid));
    }
    if (event instanceof PaidOut || event instanceof ChainEvent.Concluded) {
      return new OnChain(deposits, withdrawals, dispute, true, payouts);
    }
    throw MissingCase.of(ChainEvent.class, event);
  }

  /** Whether this withdrawal is the last that it has counted. */
  public boolean endsWith(ChainEvent.Withdrawn last) {
    return withdrawn(last.party(), last.asset()).equals(last.total());
  }

  /** Whether it has all that the other has. Transactions and a dispute's deadline may differ. */
  public boolean covers(OnChain other) {
    return lower(other.deposits, deposits).equals(other.deposits)
        && lower(other.withdrawals, withdrawals).equals(other.withdrawals)
        && (other.dispute == null || hasHalvesOf(other.dispute))
        && (concluded || !other.concluded)
        && other.payouts.values().stream().allMatch(this::hasPaid);
  }

  /** What the other bears out of this. */
  public OnChain atMost(OnChain other) {
    return new OnChain(
        lower(deposits, other.deposits),
        lower(withdrawals, other.withdrawals),
        Objects.equals(dispute, other.dispute) ? dispute : null,
        concluded && other.concluded,
        payouts.minusAll(
            payouts.keySet().stream().filter(asset -> !other.payouts.containsKey(asset)).toList()));
  }

  /** All that either has. */
  public OnChain plus(OnChain other) {
    return new OnChain(
        higher(deposits, other.deposits),
        higher(withdrawals, other.withdrawals),
        other.dispute == null ? dispute : newer(other.dispute),
        concluded || other.concluded,
        other.payouts.plusAll(payouts));
  }

  /** Only the totals and payouts of the other assets. */
  public OnChain without(Set<Address> assets) {
    return new OnChain(
        without(deposits, assets),
        without(withdrawals, assets),
        null,
        false,
        payouts.minusAll(assets));
  }

  private boolean hasPaid(PaidOut paid) {
    PaidOut own = payouts.get(paid.asset());
    return own != null && own.toAlice().equals(paid.toAlice()) && own.toBob().equals(paid.toBob());
  }

  private boolean hasHalvesOf(Disputed other) {
    return dispute != null
        && dispute.aliceHalf().version() >= other.aliceHalf().version()
        && dispute.bobHalf().version() >= other.bobHalf().version();
  }

  private static PMap<Account, Amount> without(PMap<Account, Amount> totals, Set<Address> assets) {
    return totals.minusAll(
        totals.keySet().stream().filter(account -> assets.contains(account.asset())).toList());
  }

  private static PMap<Account, Amount> lower(
      PMap<Account, Amount> totals, PMap<Account, Amount> limits) {
    PMap<Account, Amount> lower = HashTreePMap.empty();
    for (Map.Entry<Account, Amount> total : totals.entrySet()) {
      Account account = total.getKey();
      Amount limit = limits.getOrDefault(account, Amount.ZERO);
      Amount least = total.getValue().exceeds(limit) ? limit : total.getValue();
      lower = raised(lower, account.party(), account.asset(), least);
    }
    return lower;
  }

  private static PMap<Account, Amount> higher(
      PMap<Account, Amount> totals, PMap<Account, Amount> others) {
    PMap<Account, Amount> higher = totals;
    for (Map.Entry<Account, Amount> other : others.entrySet()) {
      higher = raised(higher, other.getKey().party(), other.getKey().asset(), other.getValue());
    }
    return higher;
  }

  private Disputed newer(Disputed seen) {
    return dispute == null
            || seen.aliceHalf().version() > dispute.aliceHalf().version()
            || seen.bobHalf().version() > dispute.bobHalf().version()
        ? seen
        : dispute;
  }

  private static PMap<Account, Amount> raised(
      PMap<Account, Amount> totals, Address party, Address asset, Amount total) {
    Account account = new Account(party, asset);
    return total.exceeds(totals.getOrDefault(account, Amount.ZERO))
        ? totals.plus(account, total)
        : totals;
  }

  private static BigInteger sum(PMap<Account, Amount> totals, Address asset) {
    return totals.entrySet().stream()
        .filter(total -> total.getKey().asset().equals(asset))
        .map(total -> total.getValue().units())
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
