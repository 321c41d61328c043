package io.sluice.hub.paywall;

import io.sluice.hub.x402.X402;

/** Why a scheme does not take a payment for a request, in words that the buyer may see. */
final class PaymentRefusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Kind kind;
  private final String outcome;

  /** What the buyer is to do. */
  enum Kind {
    /** Status 400. */
    MALFORMED,
    /** Status 402, with new offers. */
    PAY_AGAIN,
    /** Status 503: the payment stays good. */
    TRY_AGAIN,
    /** The paywall itself tries again for some seconds, and then answers with 503. */
    IN_USE
  }

  /** {@code outcome} is the answer's {@value X402#RESPONSE} header. */
  PaymentRefusal(Kind kind, String outcome, String why) {
    super(why, null, false, false);
    this.kind = kind;
    this.outcome = outcome;
  }

  Kind kind() {
    return kind;
  }

  String outcome() {
    return outcome;
  }

  String why() {
    return String.valueOf(getMessage());
  }
}
