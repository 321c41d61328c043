package io.sluice.protocol.invoice;

import io.sluice.protocol.value.Bytes;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;

/**
 * When an invoice was made, as the first bytes of its payee data. A payer that has lost data needs
 * it to tell the invoices that it may have paid from those that it cannot have.
 */
public final class IssueTime {
  static final int LENGTH = 1 + Short.BYTES + Integer.BYTES;
  private static final byte FORMAT = 2;

  /** Assumed for an invoice that has no issue time. It is the default life of an invoice. */
  private static final Duration USUAL_LIFE = Duration.ofHours(1);

  private IssueTime() {}

  /** Payee data that holds nothing else. */
  public static Bytes asPayeeData(Instant issued) {
    long millis = issued.toEpochMilli();
    return Bytes.of(
        ByteBuffer.allocate(LENGTH)
            .put(FORMAT)
            .putShort((short) (millis >>> 32))
            .putInt((int) millis)
            .array());
  }

  public static Instant of(InvoiceTerms terms) {
    ByteBuffer data = ByteBuffer.wrap(terms.payeeData().toBytes());
    return data.remaining() >= LENGTH && data.get() == FORMAT
        ? Instant.ofEpochMilli(
            (Short.toUnsignedLong(data.getShort()) << 32) | Integer.toUnsignedLong(data.getInt()))
        : terms.expiry().minus(USUAL_LIFE);
  }
}
