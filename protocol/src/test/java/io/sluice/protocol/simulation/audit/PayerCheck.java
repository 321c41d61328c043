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

  /** The tries that a backup held as alive. */
  private final Set<PaymentId> fromOldData = new HashSet<>();

  PayerCheck(Observations run, Findings findings) {
    this.run = run;
    this.findings = findings;
  }

  void sawSecret(PaymentId payment) {
    run.secretSeen.add(payment);
  }

  void restored(Set<PaymentId> stillTrying) {
    fromOldData.addAll(stillTrying);
  }

  void told(PaymentId attempt, @Nullable Reason word, @Nullable Secret secret) {
    boolean paidInOldData = word == null && fromOldData.contains(attempt);
    Order named = run.outcomes.get(attempt);
    if (named.whole() == null) {
      record(paidInOldData ? tryThatPaid(attempt) : attempt, word, secret);
    } else if (!paidInOldData || run.outcomes.of(named) != Outcomes.Verdict.FAILED) {
      // Otherwise some part has replaced this one in the lost time, and nobody can tell which.
      record(attempt, word, secret);
    }
  }

  private void record(PaymentId id, @Nullable Reason word, @Nullable Secret secret) {
    // That a restored channel does not know a try proves nothing, so the try may still have paid.
    Reason failure =
        word == Reason.INTERRUPTED && fromOldData.contains(id) ? Reason.HISTORY_LOST : word;
    Order order = run.outcomes.get(id);
    if (!run.outcomes.record(id, failure)) {
      findings.blame(order.payer(), "was told both that " + id + " was paid and that it failed");
    }
    if (failure == null
        && order.hash() != null
        && (secret == null || !secret.hash().equals(order.hash()))) {
      findings.blame(order.payer(), "has no secret to show for " + id);
    }
    if (run.secretSeen.contains(id)
        && failure != null
        && failure != Reason.SECRET_KNOWN
        && !run.restored.contains(order.payer())) {
      findings.blame(
          order.payer(), "knows the secret of " + id + ", and was told that it may pay again");
    }
    if (secret != null || failure == Reason.SECRET_KNOWN) {
      sawSecret(id);
      run.secretTold.add(id);
    }
    if (failure == Reason.HISTORY_LOST && !run.restored.contains(order.payer())) {
      findings.blame(order.payer(), "was left in doubt about " + id + " with no data lost");
    }
  }

  /**
   * A restored channel that finds a secret on chain credits the try that it remembers, though a
   * later try may have replaced that one in the lost time.
   */
  private PaymentId tryThatPaid(PaymentId remembered) {
    return run.outcomes
        .triesOf(run.outcomes.get(remembered).payment())
        .filter(order -> run.outcomes.of(order) != Outcomes.Verdict.FAILED)
        .map(Order::id)
        .findFirst()
        .orElse(remembered);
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
