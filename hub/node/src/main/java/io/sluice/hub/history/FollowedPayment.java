package io.sluice.hub.history;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.PaymentRecord;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;

/** A stored payment, as its callers follow it in memory. */
public final class FollowedPayment {
  private final CompletableFuture<PaymentRecord> taken = new CompletableFuture<>();
  private final CompletableFuture<PaymentRecord> ended = new CompletableFuture<>();
  private final CompletableFuture<Boolean> endedOrWaiting = new CompletableFuture<>();
  private volatile PaymentRecord current;
  private final AtomicReference<Told> told = new AtomicReference<>(Told.NOTHING);

  /** A caller may be told that it is pending, or that it was refused, but never both. */
  private enum Told {
    NOTHING,
    PENDING,
    REFUSED
  }

  public FollowedPayment(PaymentRecord payment) {
    current = payment;
    if (!payment.isPending()) {
      end(payment);
    } else {
      advance(payment);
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

  /**
   * As it stands, unless it is being refused. From now on a refusal ends it, and cannot make it
   * vanish.
   */
  public CompletableFuture<PaymentRecord> show() {
    return tell(Told.PENDING) ? CompletableFuture.completedFuture(current) : ended();
  }

  /** Also completes once a refund has had to wait. */
  public CompletableFuture<Boolean> endedOrWaiting() {
    return endedOrWaiting.copy();
  }

  /** False if a caller has seen it pending. */
  public boolean beginRefusal() {
    return tell(Told.REFUSED);
  }

  public void onTaken() {
    tell(Told.PENDING);
    taken.complete(current);
  }

  private boolean tell(Told wanted) {
    return told.compareAndSet(Told.NOTHING, wanted) || told.get() == wanted;
  }

  void advance(PaymentRecord payment) {
    current = payment;
    if (payment.details().waitingFor() != null) {
      endedOrWaiting.complete(true);
    }
  }

  void end(PaymentRecord payment) {
    current = payment;
    ended.complete(payment);
    taken.complete(payment);
    endedOrWaiting.complete(true);
  }

  void refuse(Failure failure) {
    RefusedException refusal = new RefusedException(failure);
    ended.completeExceptionally(refusal);
    taken.completeExceptionally(refusal);
  }
}
