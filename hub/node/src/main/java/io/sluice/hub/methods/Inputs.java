package io.sluice.hub.methods;

import io.sluice.hub.call.Params;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.json.Json;
import io.sluice.hub.payment.OwnPayment;
import io.sluice.hub.payment.RouteRequest;
import io.sluice.hub.payment.TimedIds;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Parameters that several methods share. */
final class Inputs {
  static final int DEFAULT_PAGE = 100;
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

  static Address recipient(Params params, ChainConfig chain) {
    return payable(params, "recipient", chain::canPay);
  }

  static Address payable(Params params, String name, Predicate<Address> canPay) {
    Address address = params.address(name);
    if (!canPay.test(address)) {
      throw params.invalid(name, "funds sent to this address would be lost");
    }
    return address;
  }

  /** No default can stand in for a rate that the payer has accepted. */
  static RouteRequest.Limits limits(Params params, Asset from, Asset to) {
    if (!from.equals(to) && !params.has("maxAmount")) {
      throw params.invalid(
          "maxAmount", "required when the payee gets another asset: the most to pay, in your own");
    }
    if (!from.equals(to) && params.has("maxFee")) {
      throw params.invalid("maxFee", "cannot go with an exchange, where maxAmount covers the fees");
    }
    return new RouteRequest.Limits(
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
    return givenId(params).orElseGet(TimedIds::next);
  }

  static Optional<PaymentId> givenId(Params params) {
    return params.optional("paymentId", OwnPayment::callersId);
  }

  static String randomId() {
    return Bytes32.random(RANDOM).toString();
  }

  static <T> boolean allows(Optional<T> filter, T value) {
    return filter.map(value::equals).orElse(true);
  }

  static Optional<Instant> time(Params params, String name) {
    return params.optional(name, Inputs::parseTime);
  }

  private static Instant parseTime(String text) {
    try {
      Instant time =
          text.contains("T")
              ? Instant.parse(text)
              : LocalDate.parse(text).atStartOfDay(ZoneOffset.UTC).toInstant();
      if (time.isBefore(Instant.EPOCH) || time.getEpochSecond() > BlockTimes.MAX_SECONDS) {
        throw new IllegalArgumentException("expected a time from 1970 on, and not ages ahead");
      }
      return time;
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "expected a date or a time, such as 2027-01-31 or 2027-01-31T09:00:00Z", e);
    }
  }
}
