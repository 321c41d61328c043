package io.sluice.wire.tcp;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.util.concurrent.Future;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.limit.Subnet;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Reads the header of the PROXY protocol, version 1 or 2, that comes before TLS. */
final class ProxyHeader extends SimpleChannelInboundHandler<HAProxyMessage> {
  private static final int MAX_EXTENSION_BYTES = 2048;

  private final Consumer<Optional<InetAddress>> onPeer;
  private final Consumer<Failure> refuse;
  private final Future<?> deadline;

  private ProxyHeader(
      Consumer<Optional<InetAddress>> onPeer, Consumer<Failure> refuse, Future<?> deadline) {
    this.onPeer = onPeer;
    this.refuse = refuse;
    this.deadline = deadline;
  }

  /** A proxy's own health check names no peer. */
  static void read(
      Channel channel,
      Duration patience,
      Consumer<Optional<InetAddress>> onPeer,
      Consumer<Failure> refuse) {
    Future<?> deadline =
        channel
            .eventLoop()
            .schedule(
                () -> refuse.accept(Reason.TIMED_OUT.because("no PROXY protocol header came")),
                patience.toMillis(),
                TimeUnit.MILLISECONDS);
    channel
        .pipeline()
        .addLast(
            new HAProxyMessageDecoder(MAX_EXTENSION_BYTES),
            new ProxyHeader(onPeer, refuse, deadline));
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HAProxyMessage header) {
    context.pipeline().remove(this);
    onPeer.accept(Optional.ofNullable(header.sourceAddress()).flatMap(Subnet::parseAddress));
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    deadline.cancel(false);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    refuse.accept(
        Reason.MALFORMED_MESSAGE.because(
            "a trusted proxy must begin with a PROXY protocol header"));
  }
}
