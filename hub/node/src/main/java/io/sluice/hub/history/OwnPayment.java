package io.sluice.hub.history;

import io.sluice.hub.json.Json;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.PaymentId;
import java.util.UUID;

/**
 * The payments that a node makes by itself. Their stored ids tell them apart, so no caller may
 * choose such an id.
 */
public enum OwnPayment {
  PAYOUT,
  LOAN,
  CLOSING,
  REBALANCE,
  STREAM,
  TAB;

  private static final String PREFIX = "sluice:";

  public static PaymentId callersId(String text) {
    if (text.startsWith(PREFIX)) {
      throw new IllegalArgumentException(
          "those that start with \"" + PREFIX + "\" are the node's own");
    }
    return new PaymentId(text);
  }

  public static boolean isOwn(PaymentId id) {
    return id.value().startsWith(PREFIX);
  }

  public PaymentId newId() {
    return idOf(UUID.randomUUID().toString());
  }

  /** For a payment that must be found again. */
  public PaymentId idOf(String name) {
    return new PaymentId(prefix() + name);
  }

  public boolean made(PaymentRecord payment) {
    return payment.id().value().startsWith(prefix());
  }

  private String prefix() {
    return PREFIX + Json.word(this) + ":";
  }
}
