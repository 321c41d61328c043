package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The orders, and what their payers were told. */
final class Outcomes {
  private final Map<PaymentId, Order> orders = new LinkedHashMap<>();
  private final Map<PaymentId, Verdict> verdicts = new HashMap<>();
  private final Set<PaymentId> expired = new HashSet<>();

  /** What a payer was told. UNCERTAIN is for a payer that has lost data, and says so. */
  enum Verdict {
    PAID,
    FAILED,
    UNCERTAIN
  }

  void add(Order order) {
    orders.put(order.id(), order);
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

  long withHash(LockHash hash) {
    return orders.values().stream().filter(order -> hash.equals(order.hash())).count();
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
