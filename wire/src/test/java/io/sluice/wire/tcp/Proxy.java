package io.sluice.wire.tcp;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.sluice.protocol.failure.Failure;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.web.WebSite;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;

/** Stands between a dialer and a listener of the same test, and passes on every byte. */
final class Proxy implements AutoCloseable {
  enum Mode {
    PASS_THROUGH,
    /** Ends the dialer's TLS with a certificate of its own, and opens another to the listener. */
    OPEN_TLS,
    /** Ends the dialer's TLS in front of a web listener, as a web server does. */
    END_TLS,
    /** Answers the dialer's Noise with a key of its own, and opens another to the listener. */
    OPEN_NOISE
  }

  private final Channel server;
  private final Mode mode;
  private final StringBuffer answersSeen = new StringBuffer();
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
    int port = ((InetSocketAddress) server.localAddress()).getPort();
    return target.web() == null
        ? Nodes.at(target.node(), port)
        : new PeerAddress(
            target.node(), new WebEndpoint(mode == Mode.END_TLS, target.host(), port, "/"));
  }

  /** In the mode that ends TLS, the listener's bytes, each as a character. */
  String answersSeen() {
    return answersSeen.toString();
  }

  void pointAt(PeerAddress newTarget) {
    target = newTarget;
  }

  @Override
  public void close() {
    server.close().syncUninterruptibly();
  }

  private void openNoise(Channel front) {
    WireLimits limits = WireLimits.DEFAULTS;
    new Bootstrap()
        .group(front.eventLoop())
        .channel(NioSocketChannel.class)
        .handler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel back) {
                WebSocketUpgrade.to(target.web(), limits)
                    .addTo(back.pipeline(), Nodes.ampleBudget());
                back.pipeline()
                    .addLast(
                        new CopyTo(front) {
                          @Override
                          public void userEventTriggered(
                              ChannelHandlerContext context, Object secured) {
                            WebRequest.read(
                                front, limits, WebSite.EMPTY, new PassingOn(front, back));
                            front.config().setAutoRead(true);
                          }
                        });
              }
            })
        .connect(target.host(), target.port());
  }

  private record PassingOn(Channel front, Channel back) implements WebRequest.Admission {
    @Override
    public void toWire(List<String> forwardedFor) {
      WebSocketMessages.withNoise(WireLimits.DEFAULTS, false)
          .addTo(front.pipeline(), Nodes.ampleBudget());
      front.pipeline().addLast(new CopyTo(back));
    }

    @Override
    public Optional<BufferBudget> toSite(List<String> forwardedFor) {
      return Optional.of(Nodes.ampleBudget());
    }

    @Override
    public void drop(Failure why) {
      front.close();
    }
  }

  private void join(Channel front) {
    if (mode == Mode.OPEN_NOISE) {
      openNoise(front);
      return;
    }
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
          } else if (mode == Mode.END_TLS) {
            front.pipeline().addLast(Tls.newListener().newHandler(front.alloc()));
            back.channel()
                .pipeline()
                .addFirst(
                    new ChannelInboundHandlerAdapter() {
                      @Override
                      public void channelRead(ChannelHandlerContext context, Object bytes) {
                        answersSeen.append(((ByteBuf) bytes).toString(StandardCharsets.ISO_8859_1));
                        context.fireChannelRead(bytes);
                      }
                    });
          }
          front.pipeline().addLast(new CopyTo(back.channel()));
          front.config().setAutoRead(true);
        });
  }

  private static class CopyTo extends ChannelInboundHandlerAdapter {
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
