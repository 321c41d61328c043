package io.sluice.hub.paywall;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the service's reports in a stream, however it is cut into parts. It holds back only the few
 * bytes that may be a report, so that the stream can end cleanly before one.
 */
interface ReportScanner {
  /** A report begins so, in any case. */
  String PREFIX = "sluice-charge:";

  /**
   * Moves bytes from {@code in} to {@code out}, up to the next report.
   *
   * @return that report's value, whose bytes are still held; null once {@code in} is empty
   */
  @Nullable String scan(ByteBuffer in, ByteArrayOutputStream out);

  /** Passes on the bytes that are held. */
  void release(ByteArrayOutputStream out);

  /** Whether the bytes so far end where {@link #writeEnd} may follow. They do at a report. */
  boolean canEnd();

  /** Writes what tells the buyer that the stream is over, in place of the bytes that are held. */
  void writeEnd(String why, ByteArrayOutputStream out);

  /** Whether anything but reports and signs of life has been passed on. */
  boolean hasPassedData();
}
