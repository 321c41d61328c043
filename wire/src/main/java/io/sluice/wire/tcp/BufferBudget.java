package io.sluice.wire.tcp;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the buffers of all of a bus's connections together, since keys are free and a limit for
 * each peer bounds little. Small buffers are exempt, so everyday traffic passes when it is spent.
 */
final class BufferBudget {
  static final int EXEMPT_BYTES = 64 * 1024;

  private final int maxBytes;
  private final AtomicLong usedBytes = new AtomicLong();

  BufferBudget(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  /** Books a buffer's change of size in any case. False if it grew past the budget. */
  boolean resize(long fromBytes, long toBytes) {
    long growth = Math.max(toBytes, EXEMPT_BYTES) - Math.max(fromBytes, EXEMPT_BYTES);
    return growth == 0 || usedBytes.addAndGet(growth) <= maxBytes || growth < 0;
  }

  Failure spent() {
    return Reason.LIMIT_EXCEEDED.because(
        "the buffers of all connections are past their limit of " + maxBytes + " bytes");
  }
}
