package io.sluice.hub.http;

import org.eclipse.jetty.io.ArrayByteBufferPool;
import org.eclipse.jetty.io.ByteBufferPool;
import org.eclipse.jetty.io.RetainableByteBuffer;

/**
 * The buffers of a Jetty client, which gives each user a position and a limit of its own.
 *
 * <p>When an answer fails while its head is being handled, Jetty 12.1 clears that answer's buffer
 * afterwards, even if it is back in the pool. Another connection that has the buffer by then would
 * lose the bytes that it has not parsed yet, and wait for them in vain.
 */
public final class ClientBuffers extends ByteBufferPool.Wrapper {
  public ClientBuffers() {
    super(new ArrayByteBufferPool());
  }

  @Override
  public RetainableByteBuffer.Mutable acquire(int size, boolean direct) {
    RetainableByteBuffer pooled = super.acquire(size, direct);
    return new RetainableByteBuffer.FixedCapacity(pooled.getByteBuffer().duplicate(), pooled);
  }
}
