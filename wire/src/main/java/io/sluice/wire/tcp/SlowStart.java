package io.sluice.wire.tcp;

import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.TimeUnit;

/**
 * Accepts 25 connections a second at first, and doubles that every second and a half. A cold JVM
 * that let thousands in at once would serve none of them for a long time.
 */
final class SlowStart extends ChannelInboundHandlerAdapter {
  private static final long FIRST_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(40);
  private static final long LEAST_GAP_NANOS = TimeUnit.MICROSECONDS.toNanos(100);
  private static final long DOUBLING_NANOS = TimeUnit.MILLISECONDS.toNanos(1_500);

  private final long startNanos = System.nanoTime();
  private int accepted;

  @Override
  public void channelRead(ChannelHandlerContext context, Object connection) {
    accepted++;
    context.fireChannelRead(connection);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Setting an option cannot fail.
  public void channelReadComplete(ChannelHandlerContext context) {
    long gap =
        FIRST_GAP_NANOS
            >> Math.min((System.nanoTime() - startNanos) / DOUBLING_NANOS, Long.SIZE - 1);
    if (gap > LEAST_GAP_NANOS && accepted > 0) {
      ChannelConfig listener = context.channel().config().setAutoRead(false);
      context
          .executor()
          .schedule(() -> listener.setAutoRead(true), accepted * gap, TimeUnit.NANOSECONDS);
    }
    accepted = 0;
    context.fireChannelReadComplete();
  }
}
