package io.sluice.protocol.value;

/** The payer's name for a payment, and its idempotency key. It never leaves the node. */
public record PaymentId(String value) {
  private static final int MAX_CHARACTERS = 128;

  public PaymentId {
    if (value.isEmpty() || value.length() > MAX_CHARACTERS || !isPrintable(value)) {
      throw new IllegalArgumentException("expected 1 to 128 printable ASCII characters, no spaces");
    }
  }

  @Override
  public String toString() {
    return value;
  }

  private static boolean isPrintable(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '!' || text.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }
}
