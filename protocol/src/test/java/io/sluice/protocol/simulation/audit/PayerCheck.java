package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks that each payer is told one outcome, and a true one. */
final class PayerCheck {
  private final Observations run;
  private final Findings findings;
  private final Set<PaymentId> secretSeen = new HashSet<>();

  PayerCheck(Observations run, Findings findings) {
    this.run = run;
    this.findings = findings;
  }

  void sawSecret(PaymentId payment) {
    secretSeen.add(payment);
  }

  void told(PaymentId id, @Nullable Reason failure, @Nullable Secret secret) {
    Order order = run.outcomes.get(id);
    if (!run.outcomes.record(id, failure)) {
      findings.blame(order.payer(), "was told both that " + id + " was paid and that it failed");
    }
    if (failure == null
        && order.hash() != null
        && (secret == null || !secret.hash().equals(order.hash()))) {
      findings.blame(order.payer(), "has no secret to show for " + id);
    }
    if (secretSeen.contains(id)
        && failure != null
        && failure != Reason.SECRET_KNOWN
        && !run.restored.contains(order.payer())) {
      findings.blame(
          order.payer(), "knows the secret of " + id + ", and was told that it may pay again");
    }
    if (failure == Reason.HISTORY_LOST && !run.restored.contains(order.payer())) {
      findings.blame(order.payer(), "was left in doubt about " + id + " with no data lost");
    }
  }

  void expectOutcomes() {
    run.outcomes.all().stream()
        .filter(order -> run.outcomes.of(order) == null)
        .forEach(
            order -> findings.blame(order.payer(), "never learnt the outcome of " + order.id()));
  }

  void expectNoExpiry() {
    run.outcomes.all().stream()
        .filter(order -> order.paysInvoice() && run.outcomes.hasExpired(order))
        .filter(order -> !run.progress.waitedBehindTransfers(order))
        .forEach(order -> findings.blame(order.payer(), "saw " + order.id() + " left to expire"));
  }
}
