package io.sluice.wire.tcp;

import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.TimeUnit;

/**
 * Accepts a batch of up to 16 connections every 32 ms at first, and halves that pause each second.
 * A cold JVM that let thousands in at once would serve none of them for a long time.
 */
final class SlowStart extends ChannelInboundHandlerAdapter {
  private static final long FIRST_GAP_MILLIS = 32;

  private final long startNanos = System.nanoTime();

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Setting an option cannot fail.
  public void channelRead(ChannelHandlerContext context, Object accepted) {
    long seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startNanos);
    long gapMillis = FIRST_GAP_MILLIS >> Math.min(seconds, Long.SIZE - 1);
    if (gapMillis > 0) {
      ChannelConfig listener = context.channel().config().setAutoRead(false);
      context
          .executor()
          .schedule(() -> listener.setAutoRead(true), gapMillis, TimeUnit.MILLISECONDS);
    }
    context.fireChannelRead(accepted);
  }
}
