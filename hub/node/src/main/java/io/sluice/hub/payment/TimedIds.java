package io.sluice.hub.payment;

import io.sluice.protocol.value.PaymentId;
import java.util.UUID;

/**
 * Ids that show when they were made, so that a node that has lost data can tell that they are new.
 */
public final class TimedIds {
  private TimedIds() {}

  /** A UUID of version 7 (RFC 9562). */
  public static PaymentId next() {
    UUID random = UUID.randomUUID();
    long high =
        (System.currentTimeMillis() << 16) | 0x7000 | (random.getMostSignificantBits() & 0xfff);
    return new PaymentId(new UUID(high, random.getLeastSignificantBits()).toString());
  }
}
