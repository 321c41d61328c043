package io.sluice.hub.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.PaymentId;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The tries that another may follow. They are kept in memory only: after a restart a failed try is
 * a failed payment, which is safe, as its lock is dead.
 */
final class Retries {
  private final Map<PaymentId, Predicate<Failure>> byAttempt = new HashMap<>();

  /** The handler says whether it has taken the payment on. It is asked once. */
  synchronized void expect(PaymentId attempt, Predicate<Failure> handler) {
    byAttempt.put(attempt, handler);
  }

  /** Whether the payment goes on although this try has ended. A channel repeats its reports. */
  synchronized boolean goesOnAfter(Report.Sent report) {
    Predicate<Failure> handler = byAttempt.get(report.payment());
    if (handler == null) {
      return false;
    }
    byAttempt.put(report.payment(), repeated -> true);
    if (report instanceof Report.Failed failed && handler.test(failed.failure())) {
      return true;
    }
    forget(report.payment());
    return false;
  }

  synchronized void forget(PaymentId attempt) {
    byAttempt.remove(attempt);
  }
}
