package io.sluice.wire.tcp;

import io.github.bucket4j.Bucket;
import io.github.bucket4j.local.SynchronizationStrategy;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.concurrent.Future;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the stream into frames, and refuses one that is too slow, or too large before it is read.
 * Netty's own decoders keep a grown buffer for as long as one byte is left in it, so a peer could
 * hold megabytes that no budget sees. Here each incomplete frame has a buffer of its own.
 */
final class FrameReader extends ChannelInboundHandlerAdapter {
  static final int PREFIX_BYTES = 4;
  static final int HANDSHAKE_FRAME_BYTES = 1024;

  /** A stall at either end delivers honest traffic in a burst. */
  private static final int BURST_SECONDS = 2;

  /** A frame, and how many bytes it took. */
  record Received(Frame frame, int bytes) {}

  private final WireLimits limits;
  private final BufferBudget budget;
  private final Bucket messageRate;
  private final Bucket byteRate;
  private boolean authenticated;
  private boolean discarding;
  private int prefixBytesRead;
  private int prefix;
  private @Nullable ByteBuf incomplete;
  private int bufferedBytes;
  private boolean frameUnfinished;
  private long unfinishedSinceNanos;
  private @Nullable Future<?> timeCheck;

  FrameReader(WireLimits limits, BufferBudget budget) {
    this.limits = limits;
    this.budget = budget;
    this.messageRate = bucket(limits.messagesPerSecond(), 1);
    this.byteRate = bucket(limits.bytesPerSecond(), PREFIX_BYTES + (long) limits.frameBytes());
  }

  void authenticated() {
    authenticated = true;
  }

  /** From now on input is only drained: unread input would turn our close into a reset. */
  void discardInput() {
    discarding = true;
    forgetFrame();
    if (timeCheck != null) {
      timeCheck.cancel(false);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf in = (ByteBuf) message;
    try {
      while (!discarding && in.isReadable()) {
        readFrame(context, in);
      }
    } finally {
      in.release();
    }
    if (prefixBytesRead > 0 && !frameUnfinished) {
      frameUnfinished = true;
      unfinishedSinceNanos = context.executor().ticker().nanoTime();
      if (timeCheck == null) {
        checkTime(context);
      }
    }
  }

  /** One timer serves all the frames that begin while it runs. */
  private void checkTime(ChannelHandlerContext context) {
    timeCheck = null;
    if (!frameUnfinished) {
      return;
    }
    long spentNanos = context.executor().ticker().nanoTime() - unfinishedSinceNanos;
    long leftNanos = limits.frameTime().toNanos() - spentNanos;
    if (leftNanos > 0) {
      timeCheck =
          context.executor().schedule(() -> checkTime(context), leftNanos, TimeUnit.NANOSECONDS);
    } else {
      context.fireExceptionCaught(
          Reason.TIMED_OUT.exception(
              "past the frame time limit of " + limits.frameTime().toMillis() + " ms"));
    }
  }

  /** Reads as much of one frame as has arrived. */
  private void readFrame(ChannelHandlerContext context, ByteBuf in) {
    while (prefixBytesRead < PREFIX_BYTES) {
      if (!in.isReadable()) {
        return;
      }
      prefix = prefix << Byte.SIZE | in.readUnsignedByte();
      prefixBytesRead++;
    }
    int length = checkedLength(Integer.toUnsignedLong(prefix));
    ByteBuf content =
        incomplete == null && in.readableBytes() >= length
            ? in.readSlice(length)
            : gather(context.alloc(), in, length);
    if (content.readableBytes() < length) {
      setBuffered(content.capacity());
      return;
    }
    checkRate(length);
    Optional<Frame> frame = FrameCodec.decode(content.nioBuffer());
    forgetFrame();
    frame.ifPresent(known -> context.fireChannelRead(new Received(known, length)));
  }

  /** The buffer grows with what arrives, since a prefix costs its sender nothing. */
  private ByteBuf gather(ByteBufAllocator allocator, ByteBuf in, int length) {
    if (incomplete == null) {
      incomplete = allocator.heapBuffer(in.readableBytes(), length);
    }
    return incomplete.writeBytes(in, Math.min(in.readableBytes(), incomplete.maxWritableBytes()));
  }

  private void forgetFrame() {
    prefixBytesRead = 0;
    frameUnfinished = false;
    setBuffered(0);
    if (incomplete != null) {
      incomplete.release();
      incomplete = null;
    }
  }

  private int checkedLength(long length) {
    int most = authenticated ? limits.frameBytes() : HANDSHAKE_FRAME_BYTES;
    if (length > most) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "a frame of %d bytes is past the frame size limit of %d%s"
              .formatted(length, most, authenticated ? "" : " before authentication"));
    }
    return (int) length;
  }

  private void checkRate(int length) {
    if (!messageRate.tryConsume(1)) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "past the rate limit of " + limits.messagesPerSecond() + " messages a second");
    }
    if (!byteRate.tryConsume(PREFIX_BYTES + (long) length)) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "past the rate limit of " + limits.bytesPerSecond() + " bytes a second");
    }
  }

  private void setBuffered(int bytes) {
    int before = bufferedBytes;
    bufferedBytes = bytes;
    budget.require(before, bytes);
  }

  static Bucket bucket(long perSecond, long largestItem) {
    long capacity = Math.max(BURST_SECONDS * perSecond, largestItem);
    return Bucket.builder()
        .addLimit(limit -> limit.capacity(capacity).refillGreedy(perSecond, Duration.ofSeconds(1)))
        .withNanosecondPrecision()
        .withSynchronizationStrategy(SynchronizationStrategy.NONE)
        .build();
  }
}
