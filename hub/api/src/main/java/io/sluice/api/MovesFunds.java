package io.sluice.api;

import io.sluice.protocol.value.PaymentId;
import org.jspecify.annotations.Nullable;

/** A request that moves funds. Repeating it with the same payment id moves nothing more. */
public interface MovesFunds<R> extends Request<R> {
  /** Returns the idempotency key. With none, the node makes one up. */
  @Nullable PaymentId paymentId();

  MovesFunds<R> withPaymentId(@Nullable PaymentId paymentId);
}
