package io.sluice.hub.payment;

import io.sluice.hub.history.FollowedPayment;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One caller's wait for a payment. It ends in time, whatever a hub, a channel or the database does.
 */
final class BoundedWait {
  /** Even a caller who will not wait for the outcome is given this long to hear of a refusal. */
  static final Duration FOR_A_REFUSAL = Duration.ofMillis(500);

  /** How much longer a payment that is not stored yet may take to be. */
  private static final Duration FOR_THE_WRITE = Duration.ofMillis(1_500);

  private final CompletableFuture<PaymentRecord> answer = new CompletableFuture<>();
  private final CompletableFuture<FollowedPayment> stored = new CompletableFuture<>();
  private final AtomicBoolean ordered = new AtomicBoolean();
  private final Scheduler scheduler;
  private final PaymentId id;
  private final Duration patience;

  BoundedWait(Scheduler scheduler, PaymentId id, Duration patience) {
    this.scheduler = scheduler;
    this.id = id;
    this.patience = patience;
  }

  /**
   * Gives the payment once it has ended, or as it stands when the time is up.
   *
   * @param withoutRoute orders the payment if no other order has been given by then
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The answer has every outcome.
  CompletableFuture<PaymentRecord> answer(
      Supplier<CompletableFuture<FollowedPayment>> withoutRoute) {
    boolean brief = patience.compareTo(FOR_A_REFUSAL) < 0;
    Cancellable deadline =
        scheduler.after(brief ? FOR_A_REFUSAL : patience, () -> onDeadline(withoutRoute));
    stored
        .thenCompose(brief ? FollowedPayment::taken : FollowedPayment::ended)
        .whenComplete(into(answer));
    return answer.whenComplete((payment, error) -> deadline.close());
  }

  /** Only the first order counts. */
  @SuppressWarnings("FutureReturnValueIgnored") // The answer has every outcome.
  void order(Supplier<CompletableFuture<FollowedPayment>> order) {
    if (ordered.compareAndSet(false, true)) {
      CompletableFuture.completedFuture(order)
          .thenCompose(Supplier::get)
          .whenComplete(into(stored));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The answer has every outcome.
  private void onDeadline(Supplier<CompletableFuture<FollowedPayment>> withoutRoute) {
    order(withoutRoute);
    stored.thenCompose(FollowedPayment::show).whenComplete(into(answer));
    scheduler.after(
        FOR_THE_WRITE,
        () ->
            answer.completeExceptionally(
                Reason.TIMED_OUT.exception(
                    "the database has not stored the payment yet, and it may still be made: follow it as payment "
                        + id)));
  }

  private static <T> BiConsumer<T, @Nullable Throwable> into(CompletableFuture<T> target) {
    return (value, error) -> {
      if (error == null) {
        target.complete(value);
      } else {
        target.completeExceptionally(error);
      }
    };
  }
}
