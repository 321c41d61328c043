package io.sluice.protocol.state;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainEvent.Disputed;
import io.sluice.protocol.chain.ChainEvent.PaidOut;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pcollections.HashTreePMap;
import org.pcollections.PMap;

/**
 * What confirmed blocks say about the channel. It only moves forward, in whatever order logs come.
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
}
