package io.sluice.protocol.invoice;

import io.sluice.protocol.value.Bytes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;

/**
 * When an invoice was made, as the first bytes of its payee data. A payer that has lost data needs
 * it to tell the invoices that it may have paid from those that it cannot have. The first byte also
 * says whether the payee takes a payment in parts.
 */
public final class IssueTime {
  static final int LENGTH = 1 + Short.BYTES + Integer.BYTES;
  private static final byte WHOLE_ONLY = 2;
  private static final byte TAKES_PARTS = 3;

  /** Assumed for an invoice that has no issue time. It is the default life of an invoice. */
  private static final Duration USUAL_LIFE = Duration.ofHours(1);

  private IssueTime() {}

  /** Payee data that holds nothing else. */
  public static Bytes asPayeeData(Instant issued, boolean takesParts) {
    long millis = issued.toEpochMilli();
    return Bytes.of(
        ByteBuffer.allocate(LENGTH)
            .put(takesParts ? TAKES_PARTS : WHOLE_ONLY)
            .putShort((short) (millis >>> 32))
            .putInt((int) millis)
            .array());
  }

  public static Instant of(InvoiceTerms terms) {
    ByteBuffer data = ByteBuffer.wrap(terms.payeeData().toBytes());
    byte format = data.remaining() >= LENGTH ? data.get() : 0;
    return format == WHOLE_ONLY || format == TAKES_PARTS
        ? Instant.ofEpochMilli(
            (Short.toUnsignedLong(data.getShort()) << 32) | Integer.toUnsignedLong(data.getInt()))
        : terms.expiry().minus(USUAL_LIFE);
  }

  static boolean saysTakesParts(Bytes payeeData) {
    return payeeData.length() >= LENGTH && payeeData.toBytes()[0] == TAKES_PARTS;
  }
}
