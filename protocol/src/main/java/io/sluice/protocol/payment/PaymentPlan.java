package io.sluice.protocol.payment;

import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A payment with its next try, or its next parts.
 *
 * @param order null unless it pays an invoice
 * @param command for the payment's channel; null if it goes in parts, or no route is known yet
 * @param path the lock's stops, from the counterparty to the payee; empty with no lock
 * @param parts empty unless it goes in parts. The rules then work out its channel and its fee.
 */
public record PaymentPlan(
    PaymentRecord payment,
    @Nullable InvoiceOrder order,
    Input.@Nullable Give command,
    List<Stop> path,
    List<PlannedPart> parts) {
  /** The command's note has the tag. */
  public record PlannedPart(ChannelId channel, Input.SendLock command, List<Stop> path) {}

  public PaymentPlan(
      PaymentRecord payment,
      @Nullable InvoiceOrder order,
      Input.@Nullable Give command,
      List<Stop> path) {
    this(payment, order, command, path, List.of());
  }

  /** For a direct payment or a withdrawal. */
  public static PaymentPlan withoutLock(PaymentRecord payment, Input.Give command) {
    return new PaymentPlan(payment, null, command, List.of());
  }

  public static PaymentPlan inParts(
      PaymentRecord payment, InvoiceOrder order, List<PlannedPart> parts) {
    return new PaymentPlan(payment, order, null, List.of(), parts);
  }

  /** The id of its try, or of its first part. */
  PaymentId attempt() {
    return (parts.isEmpty() ? Objects.requireNonNull(command) : parts.get(0).command()).payment();
  }
}
