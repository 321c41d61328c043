package io.sluice.hub.api;

import io.sluice.hub.payment.Wish;
import io.sluice.hub.rpc.Params;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.PaymentId;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** Parameters that several methods share. */
final class Inputs {
  private static final int DEFAULT_PAGE = 100;
  private static final int MAX_PAGE = 1000;
  private static final SecureRandom RANDOM = new SecureRandom();

  private Inputs() {}

  static Amount positive(Params params, String name) {
    Amount amount = params.amount(name);
    if (amount.isZero()) {
      throw params.invalid(name, "must be more than zero");
    }
    return amount;
  }

  static Address recipient(Params params, LedgerId ledger) {
    Address recipient = params.address("recipient");
    if (!ledger.canPay(recipient)) {
      throw params.invalid("recipient", "funds sent to this address would be lost");
    }
    return recipient;
  }

  /** No default can stand in for a rate that the payer has accepted. */
  static Wish.Limits limits(Params params, Asset from, Asset to) {
    if (!from.equals(to) && !params.has("maxAmount")) {
      throw params.invalid(
          "maxAmount", "required when the payee gets another asset: the most to pay, in your own");
    }
    if (!from.equals(to) && params.has("maxFee")) {
      throw params.invalid("maxFee", "cannot go with an exchange, where maxAmount covers the fees");
    }
    return new Wish.Limits(
        from,
        params.optionalAmount("maxFee").orElse(null),
        params.optionalAmount("maxAmount").orElse(null));
  }

  static int limit(Params params) {
    return params.optionalNumber("limit", 1, MAX_PAGE).map(Long::intValue).orElse(DEFAULT_PAGE);
  }

  static Optional<Duration> seconds(Params params, String name, long least) {
    return params
        .optionalNumber(name, least, ChannelParams.MAX_DISPUTE_TIMEOUT.toSeconds())
        .map(Duration::ofSeconds);
  }

  static <E extends Enum<E>> Optional<E> choice(Params params, String name, E[] choices) {
    return params.optional(
        name,
        text ->
            Stream.of(choices)
                .filter(choice -> Json.word(choice).equals(text))
                .findFirst()
                .orElseThrow(
                    () ->
                        new IllegalArgumentException(
                            "expected one of " + Stream.of(choices).map(Json::word).toList())));
  }

  /** The caller's idempotency key, or a new one. */
  static PaymentId paymentId(Params params) {
    return params.optional("paymentId", PaymentId::new).orElseGet(() -> new PaymentId(randomId()));
  }

  static String randomId() {
    return Bytes32.random(RANDOM).toString();
  }
}
