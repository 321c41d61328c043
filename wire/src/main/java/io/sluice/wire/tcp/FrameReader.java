package io.sluice.wire.tcp;

import io.github.bucket4j.Bucket;
import io.github.bucket4j.local.SynchronizationStrategy;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Cuts the stream into frames, and refuses one past a limit before its content is read. */
final class FrameReader extends ByteToMessageDecoder {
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
  private int bufferedBytes;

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
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    if (discarding) {
      in.skipBytes(in.readableBytes());
      setBuffered(0);
      return;
    }
    if (in.readableBytes() < PREFIX_BYTES) {
      return;
    }
    int length = checkedLength(in.getUnsignedInt(in.readerIndex()));
    if (in.readableBytes() - PREFIX_BYTES < length) {
      setBuffered(in.readableBytes());
      return;
    }
    setBuffered(0);
    checkRate(length);
    ByteBuffer content = in.skipBytes(PREFIX_BYTES).readSlice(length).nioBuffer();
    Optional<Frame> frame = FrameCodec.decode(content);
    frame.ifPresent(known -> out.add(new Received(known, length)));
  }

  @Override
  protected void handlerRemoved0(ChannelHandlerContext context) {
    setBuffered(0);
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
    boolean fits = budget.resize(bufferedBytes, bytes);
    bufferedBytes = bytes;
    if (!fits) {
      throw new RefusedException(budget.spent());
    }
  }

  private static Bucket bucket(long perSecond, long largestItem) {
    long capacity = Math.max(BURST_SECONDS * perSecond, largestItem);
    return Bucket.builder()
        .addLimit(limit -> limit.capacity(capacity).refillGreedy(perSecond, Duration.ofSeconds(1)))
        .withNanosecondPrecision()
        .withSynchronizationStrategy(SynchronizationStrategy.NONE)
        .build();
  }
}
