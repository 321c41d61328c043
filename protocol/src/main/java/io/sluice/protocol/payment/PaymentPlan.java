package io.sluice.protocol.payment;

import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A payment with its next try.
 *
 * @param order null unless it pays an invoice
 * @param command for the payment's channel; null if no route is known yet
 * @param path the lock's stops, from the counterparty to the payee; empty with no lock
 */
public record PaymentPlan(
    PaymentRecord payment,
    @Nullable InvoiceOrder order,
    Input.@Nullable Give command,
    List<Stop> path) {
  /** For a direct payment or a withdrawal. */
  public static PaymentPlan withoutLock(PaymentRecord payment, Input.Give command) {
    return new PaymentPlan(payment, null, command, List.of());
  }
}
