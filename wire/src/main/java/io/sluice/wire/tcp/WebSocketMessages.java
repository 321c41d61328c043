package io.sluice.wire.tcp;

import io.github.bucket4j.Bucket;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameEncoder;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.noise.NoiseCipher;
import org.jspecify.annotations.Nullable;

/**
 * Turns WebSocket frames into whole binary messages, each an array, and back. Netty's own handlers
 * would hold fragments that no budget sees, and queue a Pong for every Ping.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the socket.
final class WebSocketMessages extends ChannelDuplexHandler {
  private final WireLimits limits;
  private final BufferBudget budget;

  /** Of the frames that end no message, which the limits on the wire's own frames do not see. */
  private final Bucket otherFrames;

  private @Nullable ByteBuf fragments;
  private int bookedBytes;
  private boolean pongUnsent;
  private boolean open;
  private boolean failed;

  private WebSocketMessages(WireLimits limits, BufferBudget budget, boolean open) {
    this.limits = limits;
    this.budget = budget;
    this.open = open;
    this.otherFrames = FrameReader.bucket(limits.messagesPerSecond(), 1);
  }

  /** Noise inside a WebSocket. A listener's is open already, and a dialer's once it is upgraded. */
  static Encryption withNoise(WireLimits limits, boolean dialer) {
    return (ChannelPipeline pipeline, BufferBudget budget) ->
        pipeline.addLast(
            new WebSocket13FrameEncoder(dialer),
            new BudgetedDecoder(budget, dialer),
            new WebSocketMessages(limits, budget, !dialer),
            new NoiseStream());
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    open |= event instanceof NoiseStream.Upgraded;
    context.fireUserEventTriggered(event);
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    WebSocketFrame frame = (WebSocketFrame) message;
    try {
      if (frame instanceof CloseWebSocketFrame) {
        context.channel().close();
      } else if (!failed) {
        read(context, frame);
      }
    } finally {
      frame.release();
    }
  }

  @Override
  public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
    context.write(new BinaryWebSocketFrame(Unpooled.wrappedBuffer((byte[]) message)), promise);
  }

  @Override
  public void close(ChannelHandlerContext context, ChannelPromise promise) {
    if (open && context.channel().isActive()) {
      open = false;
      context.writeAndFlush(new CloseWebSocketFrame(WebSocketCloseStatus.NORMAL_CLOSURE));
    }
    context.close(promise);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    failed = true;
    forgetFragments();
    if (cause instanceof CorruptedWebSocketFrameException corrupt) {
      context.fireExceptionCaught(
          corrupt.closeStatus().equals(WebSocketCloseStatus.MESSAGE_TOO_BIG)
              ? tooLong()
              : Reason.MALFORMED_MESSAGE.exception(
                  "a WebSocket frame is malformed: " + corrupt.getMessage()));
    } else {
      context.fireExceptionCaught(cause);
    }
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    forgetFragments();
  }

  private void read(ChannelHandlerContext context, WebSocketFrame frame) {
    if (frame instanceof TextWebSocketFrame) {
      throw Reason.MALFORMED_MESSAGE.exception("the wire takes only binary WebSocket messages");
    }
    boolean data =
        frame instanceof BinaryWebSocketFrame || frame instanceof ContinuationWebSocketFrame;
    if (data && frame.isFinalFragment()) {
      byte[] whole =
          ByteBufUtil.getBytes(fragments == null ? frame.content() : gather(context, frame));
      forgetFragments();
      context.fireChannelRead(whole);
    } else if (!otherFrames.tryConsume(1)) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "past the rate limit of " + limits.messagesPerSecond() + " messages a second");
    } else if (data) {
      int before = bookedBytes;
      bookedBytes = gather(context, frame).capacity();
      budget.require(before, bookedBytes);
    } else if (frame instanceof PingWebSocketFrame && !pongUnsent) {
      pongUnsent = true;
      context
          .writeAndFlush(new PongWebSocketFrame(frame.content().copy()))
          .addListener(sent -> pongUnsent = false);
    }
  }

  private ByteBuf gather(ChannelHandlerContext context, WebSocketFrame frame) {
    ByteBuf part = frame.content();
    if (fragments == null) {
      fragments = context.alloc().heapBuffer(part.readableBytes(), NoiseCipher.MAX_MESSAGE_BYTES);
    }
    if (part.readableBytes() > fragments.maxWritableBytes()) {
      throw tooLong();
    }
    return fragments.writeBytes(part);
  }

  private void forgetFragments() {
    if (fragments != null) {
      fragments.release();
      fragments = null;
      budget.resize(bookedBytes, 0);
      bookedBytes = 0;
    }
  }

  private static RefusedException tooLong() {
    return Reason.LIMIT_EXCEEDED.exception(
        "a WebSocket message is past the limit of " + NoiseCipher.MAX_MESSAGE_BYTES + " bytes");
  }

  /** Books the buffer in which a frame waits for its end. */
  private static final class BudgetedDecoder extends WebSocket13FrameDecoder {
    private final BufferBudget budget;
    private int bookedBytes;

    BudgetedDecoder(BufferBudget budget, boolean dialer) {
      super(
          WebSocketDecoderConfig.newBuilder()
              .expectMaskedFrames(!dialer)
              .maxFramePayloadLength(NoiseCipher.MAX_MESSAGE_BYTES)
              .closeOnProtocolViolation(false)
              .build());
      this.budget = budget;
      setDiscardAfterReads(1);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
      super.channelRead(context, message);
      int before = bookedBytes;
      bookedBytes = internalBuffer().capacity();
      budget.require(before, bookedBytes);
    }
  }
}
