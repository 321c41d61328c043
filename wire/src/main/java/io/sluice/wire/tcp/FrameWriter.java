package io.sluice.wire.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Takes frames from any thread. Those that gather while the I/O thread is busy leave in one write,
 * so batches grow with load and a lone frame waits on no timer.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Netty's addListener returns its own future.
final class FrameWriter {
  /** Lets the other connections of the same thread have their turn. */
  private static final int BATCH_BYTES = 64 * 1024;

  /** What the queue itself spends on a frame, which is many times the size of a Pong. */
  static final int OVERHEAD_BYTES = 48;

  private final Channel channel;
  private final int maxUnsentBytes;
  private final BufferBudget budget;
  private final Consumer<Failure> onOverflow;
  private final Queue<byte[]> queue = new ConcurrentLinkedQueue<>();
  private final AtomicLong unsentBytes = new AtomicLong();
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private volatile boolean ended;

  FrameWriter(
      Channel channel, int maxUnsentBytes, BufferBudget budget, Consumer<Failure> onOverflow) {
    this.channel = channel;
    this.maxUnsentBytes = maxUnsentBytes;
    this.budget = budget;
    this.onOverflow = onOverflow;
  }

  void write(Frame frame) {
    if (ended) {
      return;
    }
    byte[] content = FrameCodec.encode(frame);
    int size = bookedBytes(content);
    long unsent = unsentBytes.addAndGet(size);
    boolean inBudget = budget.resize(unsent - size, unsent);
    if (inBudget && unsent <= maxUnsentBytes) {
      queue.add(content);
      schedule();
      return;
    }
    ended = true;
    release(size);
    onOverflow.accept(
        inBudget
            ? Reason.LIMIT_EXCEEDED.because(
                "unread output is past the outbound limit of " + maxUnsentBytes + " bytes")
            : budget.spent());
  }

  /** On the I/O thread: sends what is queued, then this frame, whatever the limits, and no more. */
  void writeLast(Frame frame) {
    ended = true;
    while (!queue.isEmpty()) {
      writeBatch();
    }
    ByteBuf buffer = channel.alloc().heapBuffer();
    append(FrameCodec.encode(frame), buffer);
    channel.writeAndFlush(buffer);
  }

  private void schedule() {
    if (scheduled.compareAndSet(false, true)) {
      channel.eventLoop().execute(this::drain);
    }
  }

  /** One batch at a time: what a slow peer leaves unread waits here, where its cost is known. */
  private void drain() {
    if (queue.isEmpty()) {
      scheduleNext();
    } else {
      writeBatch().addListener((ChannelFutureListener) written -> scheduleNext());
    }
  }

  private void scheduleNext() {
    scheduled.set(false);
    if (!queue.isEmpty()) {
      schedule();
    }
  }

  private ChannelFuture writeBatch() {
    // Off the heap, where BoringSSL reads it without another copy.
    ByteBuf batch = channel.alloc().ioBuffer((int) Math.min(unsentBytes.get(), BATCH_BYTES));
    int booked = 0;
    while (booked < BATCH_BYTES && !queue.isEmpty()) {
      byte[] content = queue.remove();
      append(content, batch);
      booked += bookedBytes(content);
    }
    int size = booked;
    return channel
        .writeAndFlush(batch)
        .addListener((ChannelFutureListener) written -> release(size));
  }

  private void release(int size) {
    long unsent = unsentBytes.addAndGet(-size);
    budget.resize(unsent + size, unsent);
  }

  private static int bookedBytes(byte[] content) {
    return OVERHEAD_BYTES + content.length;
  }

  private static void append(byte[] content, ByteBuf buffer) {
    buffer.writeInt(content.length).writeBytes(content);
  }
}
