package io.sluice.hub.paywall;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** In an event stream a report is the comment {@code : Sluice-Charge: 120}, which clients skip. */
final class EventStreamReports implements ReportScanner {
  private static final int LONGEST_REPORT = 100;
  private static final Pattern REPORT = Pattern.compile("(?is)(?:: ?)?" + PREFIX + "(.*)");

  /** The start of the current line, while it may be a report. */
  private final StringBuilder held = new StringBuilder();

  private boolean inOtherLine;
  private boolean passedData;

  @Override
  public @Nullable String scan(ByteBuffer in, ByteArrayOutputStream out) {
    while (in.hasRemaining()) {
      char next = (char) (in.get() & 0xff);
      if (next == '\n' || next == '\r') {
        Matcher report = REPORT.matcher(held.toString());
        inOtherLine = false;
        held.append(next);
        if (report.matches()) {
          return report.group(1);
        }
        release(out);
      } else if (inOtherLine) {
        out.write(next);
      } else {
        held.append(next);
        Matcher report = REPORT.matcher(held);
        if (held.length() > LONGEST_REPORT || !(report.matches() || report.hitEnd())) {
          passedData |= held.charAt(0) != ':';
          inOtherLine = true;
          release(out);
        }
      }
    }
    return null;
  }

  @Override
  public void release(ByteArrayOutputStream out) {
    out.writeBytes(held.toString().getBytes(StandardCharsets.ISO_8859_1));
    held.setLength(0);
  }

  @Override
  public boolean canEnd() {
    return !inOtherLine;
  }

  /** With no blank line, so that a client drops an event that is only half there. */
  @Override
  public void writeEnd(String why, ByteArrayOutputStream out) {
    out.writeBytes((": Sluice-End: " + why + "\n").getBytes(StandardCharsets.US_ASCII));
  }

  @Override
  public boolean hasPassedData() {
    return passedData;
  }
}
