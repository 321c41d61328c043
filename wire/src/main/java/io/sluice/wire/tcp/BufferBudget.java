package io.sluice.wire.tcp;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.Subnet;
import java.util.function.Consumer;

/**
 * One connection's part of the buffers that all share, since keys are free and a limit for each
 * peer bounds little. It counts whole steps, so everyday traffic takes no lock and always passes.
 */
final class BufferBudget implements AutoCloseable {
  private static final int STEP_BYTES = 4 * 1024;

  private final long totalBytes;
  private final FairShare.Holding holding;

  BufferBudget(FairShare buffers, Subnet source, Consumer<Failure> evict) {
    this.totalBytes = buffers.total();
    this.holding = buffers.open(source, FairShare.Yields.TO_ANYONE, () -> evict.accept(spent()));
  }

  /** Records a buffer's change of size, even past the limit. False if there is no room for it. */
  boolean resize(long fromBytes, long toBytes) {
    long steps = toBytes / STEP_BYTES - fromBytes / STEP_BYTES;
    return steps == 0 || holding.add(steps * STEP_BYTES);
  }

  /** As {@link #resize}, but refuses the connection if there is no room. */
  void require(long fromBytes, long toBytes) {
    if (!resize(fromBytes, toBytes)) {
      throw new RefusedException(spent());
    }
  }

  Failure spent() {
    return Reason.LIMIT_EXCEEDED.because(
        "the buffers of all connections are past their limit of " + totalBytes + " bytes");
  }

  @Override
  public void close() {
    holding.close();
  }
}
