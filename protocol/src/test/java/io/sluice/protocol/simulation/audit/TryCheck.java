package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks that an id and an invoice pay once, and that a payment ends as its tries did. */
final class TryCheck {
  private final Observations run;
  private final Findings findings;
  private final Map<PaymentId, Address> open = new LinkedHashMap<>();

  TryCheck(Observations run, Findings findings) {
    this.run = run;
    this.findings = findings;
  }

  void started(Address payer, PaymentId payment) {
    open.put(payment, payer);
  }

  void restored(Address payer, Set<PaymentId> stillOpen) {
    open.values().removeIf(payer::equals);
    stillOpen.forEach(payment -> open.put(payment, payer));
  }

  /** Call it before the try is among the outcomes. */
  void tried(Order next) {
    Order.Whole whole = next.whole();
    if (whole != null) {
      checkPart(next, whole);
    } else if (run.outcomes.triesOf(next.payment()).anyMatch(this::mayPay)) {
      findings.blame(next.payer(), "has two tries alive or paid for " + next.payment());
    }
    if (!next.onceOnly()) {
      return;
    }
    for (Order earlier : run.outcomes.with(next.hash()).toList()) {
      if (!earlier.onceOnly() || !earlier.payer().equals(next.payer())) {
        continue;
      }
      // A channel may learn the secret of one part while the history replaces another.
      if ((earlier.whole() == null ? run.secretSeen : run.secretTold).contains(earlier.id())) {
        findings.blame(next.payer(), "sent a hash whose secret it knows, for " + next.payment());
      }
      if (!earlier.payment().equals(next.payment()) && mayPay(earlier)) {
        findings.blame(
            next.payer(),
            "pays one invoice by both " + earlier.payment() + " and " + next.payment());
      }
    }
  }

  private void checkPart(Order next, Order.Whole whole) {
    if (delivered(next.payment()).add(next.payee().units()).compareTo(whole.amount()) > 0) {
      findings.blame(next.payer(), "has parts for more than the amount of " + next.payment());
    }
    if (run.outcomes.sumOf(next.payment(), Order::fee).add(next.fee()).compareTo(whole.maxFee())
        > 0) {
      findings.blame(next.payer(), "has parts for more than the fee limit of " + next.payment());
    }
  }

  private void checkEndOfParts(Address payer, PaymentId payment, @Nullable Reason failure) {
    List<Order> parts =
        run.outcomes
            .triesOf(payment)
            .filter(order -> order.whole() != null && mayPay(order))
            .toList();
    boolean anyAlive = parts.stream().anyMatch(part -> run.outcomes.of(part) == null);
    boolean allPaid = !parts.isEmpty() && delivered(payment).equals(parts.get(0).whole().amount());
    if (failure == null
        ? !parts.isEmpty() && (anyAlive || !allPaid)
        : parts.isEmpty() || anyAlive || allPaid) {
      findings.blame(payer, "does not show " + payment + " as its parts have ended");
    }
  }

  private BigInteger delivered(PaymentId payment) {
    return run.outcomes.sumOf(payment, order -> order.payee().units());
  }

  void ended(Address payer, PaymentId payment, @Nullable Reason failure) {
    if (open.remove(payment) == null) {
      findings.blame(payer, "ended " + payment + " twice");
    }
    if ((failure == null || failure == Reason.PARTLY_PAID) && !run.restored.contains(payer)) {
      checkEndOfParts(payer, payment, failure);
    }
    if (failure == null || failure == Reason.PARTLY_PAID) {
      if (run.outcomes
          .triesOf(payment)
          .noneMatch(order -> run.outcomes.of(order) == Outcomes.Verdict.PAID)) {
        findings.blame(payer, "shows " + payment + " as paid, though no try was");
      }
    } else if (failure != Reason.HISTORY_LOST) {
      if (run.outcomes.triesOf(payment).anyMatch(this::mayPay)) {
        findings.blame(payer, "shows " + payment + " as failed, though a try is alive or paid");
      }
    } else if (!run.restored.contains(payer)) {
      findings.blame(payer, "was left in doubt about " + payment + " with no data lost");
    }
  }

  void expectEnds() {
    open.forEach((payment, payer) -> findings.blame(payer, "never ended " + payment));
  }

  private boolean mayPay(Order order) {
    return run.outcomes.of(order) != Outcomes.Verdict.FAILED;
  }
}
