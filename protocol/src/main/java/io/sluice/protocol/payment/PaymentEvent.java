package io.sluice.protocol.payment;

/** A fact about a payment, to be stored. */
public sealed interface PaymentEvent {
  record Started(OpenPayment payment) implements PaymentEvent {}

  /** A try has begun, or has failed and another is to follow. */
  record Advanced(OpenPayment payment) implements PaymentEvent {}

  record Ended(PaymentRecord payment) implements PaymentEvent {}

  /** Nothing was sent, and the id is free again. The payment has the refusal as its result. */
  record Forgotten(PaymentRecord payment) implements PaymentEvent {}

  record Charged(Charge charge) implements PaymentEvent {}

  record Refunded(Charge charge) implements PaymentEvent {}
}
