package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks that a token spends no more than its budget, and that the budget counts exactly the
 * payments that have not surely failed, each at the cost of its latest try or its parts.
 */
final class BudgetCheck {
  private final Findings findings;
  private final Map<Holding, BigInteger> limits = new HashMap<>();
  private final Map<Holding, BigInteger> spent = new HashMap<>();
  private final Map<PaymentId, Holding> accounts = new HashMap<>();
  private final Map<PaymentId, BigInteger> costs = new HashMap<>();
  private final Set<Address> revoked = new HashSet<>();

  BudgetCheck(Findings findings) {
    this.findings = findings;
  }

  void grant(Holding account, Amount limit) {
    limits.put(account, limit.units());
  }

  void revoke(Address node) {
    revoked.add(node);
  }

  /** A payment with no route yet counts without its fee. */
  void started(PaymentId payment, Holding account, Amount amount) {
    accounts.put(payment, account);
    count(payment, amount.units());
  }

  void tried(Order order, BigInteger cost) {
    if (accounts.containsKey(order.payment())) {
      count(order.payment(), cost);
      if (revoked.contains(order.payer())) {
        findings.blame(order.payer(), "tried " + order.payment() + " for a revoked token");
      }
    }
  }

  void ended(PaymentId payment, @Nullable Reason failure, BigInteger paid) {
    if (accounts.containsKey(payment) && failure != null && failure != Reason.HISTORY_LOST) {
      count(payment, paid);
    }
  }

  /** The count goes on from what a backup holds, which was checked when it was written. */
  void restored(Holding account, BigInteger total, Map<PaymentId, Amount> open) {
    spent.put(account, total);
    open.forEach((payment, cost) -> costs.put(payment, cost.units()));
  }

  void shows(Holding account, BigInteger shown) {
    BigInteger due = spent.getOrDefault(account, BigInteger.ZERO);
    if (due.compareTo(limits.get(account)) > 0) {
      findings.blame(account.party(), "overspent a budget " + findings.nameOf(account.asset()));
    }
    if (!shown.equals(due)) {
      findings.blame(account.party(), "miscounts a budget by " + shown.subtract(due));
    }
  }

  private void count(PaymentId payment, BigInteger cost) {
    BigInteger last = Objects.requireNonNullElse(costs.put(payment, cost), BigInteger.ZERO);
    spent.merge(accounts.get(payment), cost.subtract(last), BigInteger::add);
  }
}
