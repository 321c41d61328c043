package io.sluice.it.contract;

import static java.math.BigInteger.ZERO;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One channel as docs/internals/contract.md describes it, in unbounded numbers. It uses the
 * protocol's records as data and none of its rules. Each call tells whether the ledger must accept
 * it. Side 0 is Alice's and side 1 is Bob's.
 */
final class ModelChannel {
  /** In the order of the ledger's own enum. */
  enum Status {
    UNFUNDED,
    OPEN,
    DISPUTED,
    CONCLUDED
  }

  private record Stake(int side, Address asset) {}

  private static final int DEPOSIT_BITS = 120;

  private final ModelVault vault;
  private final Map<LockHash, Instant> reveals;
  private final List<Address> payouts;
  private final Duration timeout;
  private final Map<Stake, BigInteger> deposited = new HashMap<>();
  private final Map<Stake, BigInteger> withdrawn = new HashMap<>();

  /** Has an entry, if only of zero, for each asset that is deposited and not yet paid out. */
  private final Map<Address, BigInteger> holdings = new HashMap<>();

  private Status status = Status.UNFUNDED;
  private Instant deadline = Instant.EPOCH;
  private List<Half> held;

  ModelChannel(ModelVault vault, Map<LockHash, Instant> reveals, TestChannel channel) {
    this.vault = vault;
    this.reveals = reveals;
    payouts = List.of(channel.alicePayout(), channel.bobPayout());
    timeout = channel.params().disputeTimeout();
    held = List.of(channel.aliceEmpty(), channel.bobEmpty());
  }

  Status status() {
    return status;
  }

  Instant deadline() {
    return deadline;
  }

  List<Half> held() {
    return held;
  }

  int unpaidAssets() {
    return holdings.size();
  }

  boolean isFullyPaidOut() {
    return status == Status.CONCLUDED && holdings.isEmpty();
  }

  BigInteger withdrawnBy(int side, Address asset) {
    return withdrawn.getOrDefault(new Stake(side, asset), ZERO);
  }

  boolean deposit(int side, Address asset, BigInteger amount) {
    BigInteger arrived = vault.arrivingAtLedger(asset, amount);
    BigInteger total = depositedFor(side, asset).add(arrived);
    if (hasEnded() || arrived.signum() == 0 || total.bitLength() > DEPOSIT_BITS) {
      return false;
    }
    status = Status.OPEN;
    deposited.put(new Stake(side, asset), total);
    holdings.merge(asset, arrived, BigInteger::add);
    vault.takeIn(asset, arrived);
    return true;
  }

  boolean withdraw(int side, Half half, Withdrawal order) {
    Address asset = order.asset();
    BigInteger amount = order.toTotal().units().subtract(order.fromTotal().units());
    BigInteger fee = order.fee().units();
    boolean valid =
        status == Status.OPEN
            && order.fromTotal().units().equals(withdrawnBy(side, asset))
            && order.toTotal().units().compareTo(figure(half, asset, Total::withdrawn)) <= 0
            && amount.signum() > 0
            && amount.compareTo(fee) >= 0
            && amount.compareTo(holdings.getOrDefault(asset, ZERO)) <= 0
            && vault.canPay(order.recipient());
    if (valid) {
      withdrawn.put(new Stake(side, asset), order.toTotal().units());
      holdings.merge(asset, amount, BigInteger::subtract);
      vault.pay(order.recipient(), asset, amount.subtract(fee));
      vault.pay(payouts.get(1 - side), asset, fee);
    }
    return valid;
  }

  /** The forged halves are those among the two that lack a signature. */
  boolean dispute(List<Half> halves, Set<Half> forged, boolean requested, Instant now) {
    boolean starts = !hasEnded();
    if (starts ? !requested : status == Status.CONCLUDED || !now.isBefore(deadline)) {
      return false;
    }
    List<Half> next = new ArrayList<>(held);
    for (int side = 0; side < 2; side++) {
      Half half = halves.get(side);
      if (half.version() > held.get(side).version()) {
        if (forged.contains(half)) {
          return false;
        }
        next.set(side, half);
      }
    }
    if (starts) {
      status = Status.DISPUTED;
      deadline = now.plus(timeout);
    } else if (next.equals(held)) {
      return false;
    }
    held = next;
    return true;
  }

  boolean settle(List<Half> halves, List<Address> assets, Instant now) {
    boolean due = status == Status.DISPUTED ? !now.isBefore(deadline) : status == Status.CONCLUDED;
    boolean decided = locks(halves).allMatch(lock -> pays(lock) || !now.isBefore(lock.expiry()));
    return due && decided && halves.equals(held) && payOut(halves, assets);
  }

  boolean close(List<Half> halves, List<Address> assets) {
    return locks(halves).findAny().isEmpty()
        && (status != Status.CONCLUDED || halves.equals(held))
        && payOut(halves, assets);
  }

  private boolean payOut(List<Half> halves, List<Address> assets) {
    if (isFullyPaidOut()) {
      return false;
    }
    status = Status.CONCLUDED;
    held = halves;
    for (Address asset : assets) {
      BigInteger there = holdings.remove(asset);
      if (there != null) {
        // The ledger works out Alice's share. Starting from Bob's must come to the same.
        BigInteger toBob =
            depositedFor(1, asset)
                .subtract(withdrawnBy(1, asset))
                .add(gave(halves.get(0), asset))
                .subtract(gave(halves.get(1), asset))
                .max(ZERO)
                .min(there);
        vault.pay(payouts.get(0), asset, there.subtract(toBob));
        vault.pay(payouts.get(1), asset, toBob);
      }
    }
    return true;
  }

  private BigInteger gave(Half half, Address asset) {
    return half.locks().stream()
        .filter(lock -> lock.asset().equals(asset) && pays(lock))
        .map(lock -> lock.amount().units())
        .reduce(figure(half, asset, Total::paid), BigInteger::add);
  }

  private boolean pays(Lock lock) {
    return reveals.getOrDefault(lock.hash(), Instant.MAX).isBefore(lock.expiry());
  }

  private boolean hasEnded() {
    return status == Status.DISPUTED || status == Status.CONCLUDED;
  }

  private BigInteger depositedFor(int side, Address asset) {
    return deposited.getOrDefault(new Stake(side, asset), ZERO);
  }

  static Stream<Lock> locks(List<Half> halves) {
    return halves.stream().flatMap(half -> half.locks().stream());
  }

  private static BigInteger figure(Half half, Address asset, Function<Total, Amount> which) {
    return half.totals().stream()
        .filter(total -> total.asset().equals(asset))
        .findFirst()
        .map(total -> which.apply(total).units())
        .orElse(ZERO);
  }
}
