package io.sluice.hub.http;

import com.sun.management.UnixOperatingSystemMXBean;
import io.sluice.wire.limit.FairShare;
import java.lang.management.ManagementFactory;

/**
 * The memory for a listener's connections and their input. Strangers share one total, and clients
 * with a token or a payment another, so no number of strangers can displace one of those.
 *
 * @param connections how many connections fit in each total
 * @param leastBytes the least that a connection counts for, which bounds their number
 */
record MemoryBudget(FairShare strangers, FairShare known, int connections, long leastBytes) {
  /** What Jetty and we keep for an idle connection, with some to spare. */
  static final int CONNECTION_BYTES = 8 << 10;

  private static final int HEAP_PARTS = 8;

  /** Each total gets an eighth of the heap. A quarter of the open files stay for other uses. */
  static MemoryBudget forAtMost(int wanted) {
    long bytes = Runtime.getRuntime().maxMemory() / HEAP_PARTS;
    long files =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                && unix.getMaxFileDescriptorCount() > 0
            ? unix.getMaxFileDescriptorCount() / 8 * 3
            : wanted;
    int connections = (int) Math.min(wanted, Math.min(files, bytes / CONNECTION_BYTES));
    return new MemoryBudget(
        new FairShare(bytes), new FairShare(bytes), connections, bytes / connections);
  }
}
