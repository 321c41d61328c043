package io.sluice.protocol.value;

import java.util.regex.Pattern;

/** The payer's name for a payment, and its idempotency key. It never leaves the node. */
public record PaymentId(String value) {
  private static final Pattern FORM = Pattern.compile("[!-~]{1,128}");

  public PaymentId {
    if (!FORM.matcher(value).matches()) {
      throw new IllegalArgumentException("expected 1 to 128 printable ASCII characters, no spaces");
    }
  }

  @Override
  public String toString() {
    return value;
  }
}
