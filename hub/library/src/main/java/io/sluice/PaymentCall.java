package io.sluice;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.FailureInfo;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.TimedIds;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Repeats one payment's call under one id, for as long as the payment is pending. */
final class PaymentCall {
  private final Peer peer;
  private final SendPayment request;

  PaymentCall(Peer peer, SendPayment request) {
    this.peer = peer;
    this.request =
        request
            .withWaitSeconds(null)
            .withPaymentId(Objects.requireNonNullElseGet(request.paymentId(), TimedIds::next));
  }

  CompletableFuture<PaymentInfo> untilSucceeded() {
    return peer.call(request).thenCompose(this::follow);
  }

  private CompletableFuture<PaymentInfo> follow(PaymentInfo payment) {
    FailureInfo why = payment.failure();
    if (why != null) {
      throw Errors.of(
          new RefusedException(
              new Failure(Reason.valueOf(why.reason()), why.message(), why.node())));
    }
    return payment.status() == PaymentInfo.Status.PENDING
        ? peer.call(request).exceptionally(this::stillPending).thenCompose(this::follow)
        : completedFuture(payment);
  }

  /** The payment has started, so a refusal of the repeat must not say that nothing was done. */
  private PaymentInfo stillPending(Throwable error) {
    throw Errors.of(
        Reason.TIMED_OUT.exception(
            "payment "
                + request.paymentId()
                + " was started and may still succeed, but then: "
                + Errors.of(error).getMessage()));
  }
}
