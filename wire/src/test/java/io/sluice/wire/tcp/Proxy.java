package io.sluice.wire.tcp;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.sluice.wire.bus.PeerAddress;
import java.net.InetSocketAddress;

/** Stands between a dialer and a listener of the same test, and passes on every byte. */
final class Proxy implements AutoCloseable {
  enum Mode {
    PASS_THROUGH,
    /** Ends the dialer's TLS with a certificate of its own, and opens another to the listener. */
    OPEN_TLS
  }

  private final Channel server;
  private final Mode mode;
  private volatile PeerAddress target;

  Proxy(IoThreads threads, PeerAddress target, Mode mode) {
    this.target = target;
    this.mode = mode;
    server =
        new ServerBootstrap()
            .group(threads.loops())
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.AUTO_READ, false)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel front) {
                    join(front);
                  }
                })
            .bind(Nodes.LOOPBACK, 0)
            .syncUninterruptibly()
            .channel();
  }

  PeerAddress address() {
    return Nodes.at(target.node(), ((InetSocketAddress) server.localAddress()).getPort());
  }

  void pointAt(PeerAddress newTarget) {
    target = newTarget;
  }

  @Override
  public void close() {
    server.close().syncUninterruptibly();
  }

  private void join(Channel front) {
    ChannelFuture back =
        new Bootstrap()
            .group(front.eventLoop())
            .channel(NioSocketChannel.class)
            .handler(new CopyTo(front))
            .connect(target.host(), target.port());
    back.addListener(
        connected -> {
          if (!connected.isSuccess()) {
            front.close();
            return;
          }
          if (mode == Mode.OPEN_TLS) {
            back.channel().pipeline().addFirst(Tls.DIALER.newHandler(front.alloc()));
            front.pipeline().addLast(Tls.newListener().newHandler(front.alloc()));
          }
          front.pipeline().addLast(new CopyTo(back.channel()));
          front.config().setAutoRead(true);
        });
  }

  private static final class CopyTo extends ChannelInboundHandlerAdapter {
    private final Channel other;

    CopyTo(Channel other) {
      this.other = other;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
      other.writeAndFlush(bytes);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      other.close();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }
}
