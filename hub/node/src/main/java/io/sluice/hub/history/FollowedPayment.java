package io.sluice.hub.history;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.PaymentRecord;
import java.util.concurrent.CompletableFuture;

/** A stored payment, as its callers follow it in memory. */
public final class FollowedPayment {
  private final CompletableFuture<PaymentRecord> taken = new CompletableFuture<>();
  private final CompletableFuture<PaymentRecord> ended = new CompletableFuture<>();
  private volatile PaymentRecord current;
  private volatile boolean shown;

  public FollowedPayment(PaymentRecord payment) {
    current = payment;
    if (!payment.isPending()) {
      end(payment);
    }
  }

  /** Completes once its channel can no longer refuse it outright, and fails if that has. */
  public CompletableFuture<PaymentRecord> taken() {
    return taken.copy();
  }

  /** Fails as {@link #taken} does. */
  public CompletableFuture<PaymentRecord> ended() {
    return ended.copy();
  }

  /** As it stands. A caller has now seen it, so a refusal must end it, and not make it vanish. */
  public PaymentRecord show() {
    shown = true;
    return current;
  }

  public boolean isShown() {
    return shown;
  }

  public void onTaken() {
    taken.complete(show());
  }

  void advance(PaymentRecord payment) {
    current = payment;
  }

  void end(PaymentRecord payment) {
    current = payment;
    ended.complete(payment);
    taken.complete(payment);
  }

  void refuse(Failure failure) {
    RefusedException refusal = new RefusedException(failure);
    ended.completeExceptionally(refusal);
    taken.completeExceptionally(refusal);
  }
}
