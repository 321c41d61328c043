package io.sluice.hub.paywall;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * On a WebSocket a report is a Ping whose payload is {@code Sluice-Charge: 120}. Applications never
 * see a Ping, it is never compressed, and no echo or chat service lets a buyer write one.
 */
final class WebSocketReports implements ReportScanner {
  private static final int FIRST_CONTROL_CODE = 0x8;
  private static final int FINAL_CLOSE = 0x88;
  private static final int FINAL_PING = 0x89;
  private static final int LONGEST_CONTROL = 125;
  private static final int POLICY_VIOLATION = 1008;

  /** The current frame's header, or the whole of a Ping. */
  private final ByteBuffer held = ByteBuffer.allocate(2 + LONGEST_CONTROL);

  private long payloadLeft;
  private boolean passedData;

  @Override
  public @Nullable String scan(ByteBuffer in, ByteArrayOutputStream out) {
    while (in.hasRemaining()) {
      if (payloadLeft > 0) {
        byte[] payload = new byte[(int) Math.min(payloadLeft, in.remaining())];
        in.get(payload);
        out.writeBytes(payload);
        payloadLeft -= payload.length;
        continue;
      }
      held.put(in.get());
      if (held.position() < 2 || held.position() < bytesToHold()) {
        continue;
      }
      if (isPing()) {
        String text = new String(held.array(), 2, held.position() - 2, StandardCharsets.ISO_8859_1);
        if (text.regionMatches(true, 0, PREFIX, 0, PREFIX.length())) {
          return text.substring(PREFIX.length());
        }
      } else {
        payloadLeft = payloadLength();
        passedData |= (held.get(0) & 0x0f) < FIRST_CONTROL_CODE;
      }
      release(out);
    }
    return null;
  }

  @Override
  public void release(ByteArrayOutputStream out) {
    out.write(held.array(), 0, held.position());
    held.clear();
  }

  @Override
  public boolean canEnd() {
    return payloadLeft <= 0;
  }

  @Override
  public void writeEnd(String why, ByteArrayOutputStream out) {
    byte[] reason = why.getBytes(StandardCharsets.US_ASCII);
    out.write(FINAL_CLOSE);
    out.write(2 + reason.length);
    out.write(POLICY_VIOLATION >> 8);
    out.write(POLICY_VIOLATION);
    out.writeBytes(reason);
  }

  @Override
  public boolean hasPassedData() {
    return passedData;
  }

  /** A server masks no frame, so the length ends the header. */
  private int bytesToHold() {
    int length = shortLength();
    return 2 + (isPing() ? length : length == 126 ? Short.BYTES : length == 127 ? Long.BYTES : 0);
  }

  private long payloadLength() {
    int length = shortLength();
    return length == 126 ? held.getChar(2) : length == 127 ? held.getLong(2) : length;
  }

  private boolean isPing() {
    return (held.get(0) & 0xff) == FINAL_PING && shortLength() <= LONGEST_CONTROL;
  }

  private int shortLength() {
    return held.get(1) & 0x7f;
  }
}
