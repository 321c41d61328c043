package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tries, and what their payers were told. */
final class Outcomes {
  private final Map<PaymentId, Order> orders = new LinkedHashMap<>();
  private final Map<PaymentId, Verdict> verdicts = new HashMap<>();
  private final Map<PaymentId, Set<PaymentId>> byPayment = new HashMap<>();
  private final Map<LockHash, Set<PaymentId>> byHash = new HashMap<>();
  private final Set<PaymentId> expired = new HashSet<>();

  /** What a payer was told. UNCERTAIN is for a payer that has lost data, and says so. */
  enum Verdict {
    PAID,
    FAILED,
    UNCERTAIN
  }

  /** A try that was refused may be made again under its id. */
  void add(Order order) {
    orders.put(order.id(), order);
    verdicts.remove(order.id());
    byPayment.computeIfAbsent(order.payment(), id -> new LinkedHashSet<>()).add(order.id());
    if (order.hash() != null) {
      byHash.computeIfAbsent(order.hash(), hash -> new LinkedHashSet<>()).add(order.id());
    }
  }

  Stream<Order> triesOf(PaymentId payment) {
    return byPayment.getOrDefault(payment, Set.of()).stream().map(orders::get);
  }

  /** Over the tries of a payment that are alive or paid. */
  BigInteger sumOf(PaymentId payment, Function<Order, BigInteger> units) {
    return triesOf(payment)
        .filter(order -> of(order) != Verdict.FAILED)
        .map(units)
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  Stream<Order> with(LockHash hash) {
    return byHash.getOrDefault(hash, Set.of()).stream().map(orders::get);
  }

  Order get(PaymentId id) {
    return orders.get(id);
  }

  Collection<Order> all() {
    return orders.values();
  }

  @Nullable Verdict of(Order order) {
    return verdicts.get(order.id());
  }

  boolean hasExpired(Order order) {
    return expired.contains(order.id());
  }

  /**
   * How many users' orders may have a lock with this hash at one time. An invoice's tries take
   * turns, and its parts do not.
   */
  long withHash(LockHash hash) {
    return with(hash)
        .map(order -> order.onceOnly() && order.whole() == null ? order.payer() : order.id())
        .distinct()
        .count();
  }

  /** False if the payer was told the opposite before. */
  boolean record(PaymentId id, @Nullable Reason failure) {
    if (failure == Reason.HISTORY_LOST) {
      verdicts.putIfAbsent(id, Verdict.UNCERTAIN);
      return true;
    }
    if (failure == Reason.EXPIRED) {
      expired.add(id);
    }
    Verdict verdict = failure == null ? Verdict.PAID : Verdict.FAILED;
    Verdict earlier = verdicts.put(id, verdict);
    return earlier == null || earlier == Verdict.UNCERTAIN || earlier == verdict;
  }
}
