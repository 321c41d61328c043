package io.sluice.protocol.payment;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

/** Something that happens to a payment. */
public sealed interface PaymentInput {
  /** A caller's order, within the budget of the token that it names. It may be a repeat. */
  record Start(PaymentPlan plan, @Nullable String spender) implements PaymentInput {}

  /** The answer to {@link PaymentEffect.Plan}. */
  record Planned(PaymentPlan plan) implements PaymentInput {}

  /** The other answer: there is no route for this try. */
  record NoRoute(PaymentId payment, PaymentId attempt, Failure failure) implements PaymentInput {}

  /**
   * The channel did not take a try's command, and so has done nothing.
   *
   * @param shown whether a caller has been told that the payment is pending
   */
  record Refused(PaymentId attempt, Failure failure, boolean shown) implements PaymentInput {}

  /** A channel's word on a try. It may come more than once. */
  record Reported(Report.Sent report) implements PaymentInput {}

  /** A caller ends a refund that waits. The token is null unless it has a budget. */
  record Cancel(PaymentId payment, @Nullable String spender) implements PaymentInput {}

  /** The node has started, and remembers only what it stored. */
  record Woke(PaymentId payment) implements PaymentInput {}
}
