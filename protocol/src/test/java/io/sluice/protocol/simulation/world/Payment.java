package io.sluice.protocol.simulation.world;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentPlan;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One of a node's own payments or withdrawals, as its user sees it. */
public final class Payment {
  final Node payer;
  final @Nullable String spender;
  final Supplier<PaymentPlan> plan;

  /** How often the payer had lost data when the id or the invoice was made. */
  final long losses;

  private boolean ended;
  private @Nullable Reason failure;

  Payment(Node payer, @Nullable String spender, long losses, Supplier<PaymentPlan> plan) {
    this.payer = payer;
    this.spender = spender;
    this.losses = losses;
    this.plan = plan;
  }

  public boolean isPending() {
    return !ended;
  }

  public boolean isPaid() {
    return ended && failure == null;
  }

  /** Null unless it has failed. */
  public @Nullable Reason failure() {
    return failure;
  }

  void end(@Nullable Reason reason) {
    ended = true;
    failure = reason;
  }
}
