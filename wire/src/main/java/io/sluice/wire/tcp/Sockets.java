package io.sluice.wire.tcp;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.limit.BoundedLog;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.Subnet;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Opens a bus's sockets, in both directions, and closes them all at its end. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed close leaves nothing to do.
final class Sockets {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Failure STOPPING = Reason.SHUTTING_DOWN.because("the node is stopping");

  /**
   * Telling a peer which limit it met costs a TLS handshake. Past this many at once, a socket is
   * just closed.
   */
  static final int MAX_REFUSALS = 64;

  private static final Duration REFUSAL_TIME = Duration.ofSeconds(10);

  private static final Set<Reason> LOGGED = Set.of(Reason.LIMIT_EXCEEDED, Reason.TIMED_OUT);

  /** An unfinished TLS record keeps the buffers that it was read into, and no budget sees those. */
  private static final RecvByteBufAllocator SMALL_READS =
      new AdaptiveRecvByteBufAllocator(64, 2048, 16 * 1024).maxMessagesPerRead(16);

  private final BoundedLog log = new BoundedLog(LoggerFactory.getLogger(Sockets.class), Level.WARN);
  private final Signer signer;
  private final WireLimits limits;
  private final IoThreads threads;
  private final Links links;
  private final FairShare buffers;
  private final FairShare handshakes;
  private final FairShare proxyHeaders;
  private final Failure tooManyHandshakes;
  private final Semaphore refusals = new Semaphore(MAX_REFUSALS);
  private final Bytes32 instance = Bytes32.random(RANDOM);
  private final Map<Channel, Connection> open = new ConcurrentHashMap<>();
  private final List<Channel> listeners = new CopyOnWriteArrayList<>();
  private volatile boolean closed;

  Sockets(Signer signer, WireLimits limits, IoThreads threads, Links links) {
    this.signer = signer;
    this.limits = limits;
    this.threads = threads;
    this.links = links;
    this.buffers = new FairShare(limits.bufferedBytes());
    this.handshakes = new FairShare(limits.handshakes());
    this.proxyHeaders = new FairShare(limits.handshakes());
    this.tooManyHandshakes =
        Reason.LIMIT_EXCEEDED.because(
            "past the limit of " + limits.handshakes() + " unauthenticated connections");
  }

  InetSocketAddress listen(InetSocketAddress address, List<Subnet> trustedProxies) {
    if (closed) {
      throw new RefusedException(STOPPING);
    }
    String name = address.getHostString() + ":" + address.getPort();
    if (address.isUnresolved()) {
      throw Reason.INVALID_CONFIGURATION.exception("cannot listen on " + name + ": unknown host");
    }
    Tls tls = Tls.newListener();
    ChannelFuture bound =
        new ServerBootstrap()
            .group(threads.loops())
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .handler(new SlowStart())
            .childHandler(initializer(channel -> accept(channel, tls, trustedProxies)))
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      // Java tells the causes of a failed bind apart only in words.
      String cause = String.valueOf(bound.cause().getMessage());
      boolean inUse = bound.cause() instanceof BindException && cause.contains("in use");
      throw (inUse ? Reason.PORT_IN_USE : Reason.INVALID_CONFIGURATION)
          .exception("cannot listen on " + name + ": " + cause);
    }
    listeners.add(bound.channel());
    return (InetSocketAddress) bound.channel().localAddress();
  }

  /** Completes when the handshake does, or fails with a {@link RefusedException}. */
  CompletableFuture<Void> dial(PeerAddress peer) {
    CompletableFuture<Void> authenticated = new CompletableFuture<>();
    threads
        .lookups()
        .execute(() -> dial(peer, new InetSocketAddress(peer.host(), peer.port()), authenticated));
    return authenticated;
  }

  void close() {
    if (closed) {
      return;
    }
    closed = true;
    listeners.forEach(Channel::close);
    open.values().forEach(connection -> connection.shutDown(STOPPING));
    if (!threads.includeCurrentThread()) {
      long end = System.nanoTime() + Connection.LINGER.multipliedBy(2).toNanos();
      Stream.concat(listeners.stream(), open.keySet().stream())
          .forEach(
              channel ->
                  channel
                      .closeFuture()
                      .awaitUninterruptibly(end - System.nanoTime(), TimeUnit.NANOSECONDS));
    }
  }

  private void dial(PeerAddress peer, InetSocketAddress at, CompletableFuture<Void> authenticated) {
    if (closed || at.isUnresolved()) {
      authenticated.completeExceptionally(
          new RefusedException(
              closed ? STOPPING : Reason.PEER_UNREACHABLE.because("unknown host")));
      return;
    }
    Subnet source = Subnet.sourceOf(at.getAddress());
    new Bootstrap()
        .group(threads.loops())
        .channel(NioSocketChannel.class)
        .option(ChannelOption.TCP_NODELAY, true)
        .handler(
            initializer(
                channel -> startSession(channel, source, Tls.DIALER, peer.node(), authenticated)))
        .connect(at)
        .addListener(
            (ChannelFutureListener)
                connected -> {
                  if (!connected.isSuccess()) {
                    authenticated.completeExceptionally(
                        Reason.PEER_UNREACHABLE.exception(Connection.describe(connected.cause())));
                  }
                });
  }

  private void accept(Channel channel, Tls tls, List<Subnet> trustedProxies) {
    InetAddress remote = ((InetSocketAddress) channel.remoteAddress()).getAddress();
    Subnet source = Subnet.sourceOf(remote);
    if (!Subnet.anyContains(trustedProxies, remote)) {
      admit(channel, source, tls);
      return;
    }
    FairShare.Holding slot = slotFor(channel, source, proxyHeaders);
    if (slot.add(1)) {
      ProxyHeader.read(
          channel,
          limits.handshakeTime(),
          peer -> {
            slot.close();
            admit(channel, peer.map(Subnet::sourceOf).orElse(source), tls);
          },
          why -> drop(channel, source, why));
    } else {
      drop(channel, source, tooManyHandshakes);
    }
  }

  private void admit(Channel channel, Subnet source, Tls tls) {
    // A failed handshake keeps its slot for as long as it keeps its socket.
    FairShare.Holding slot = slotFor(channel, source, handshakes);
    if (slot.add(1)) {
      CompletableFuture<Void> authenticated = new CompletableFuture<>();
      authenticated.whenComplete(
          (done, error) -> {
            if (error == null) {
              slot.close();
            } else if (error instanceof RefusedException refused
                && LOGGED.contains(refused.reason())) {
              logRefusal(source, refused.failure());
            }
          });
      startSession(channel, source, tls, null, authenticated);
    } else if (refusals.tryAcquire()) {
      slot.close();
      whenClosed(channel, refusals::release);
      logRefusal(source, tooManyHandshakes);
      start(
          channel, source, tls, REFUSAL_TIME, connection -> new RefusedSession(tooManyHandshakes));
    } else {
      drop(channel, source, tooManyHandshakes);
    }
  }

  /**
   * A slot for a handshake. It never yields to its own source, or a crowd that returns at once
   * might finish no handshake.
   */
  private FairShare.Holding slotFor(Channel channel, Subnet source, FairShare slots) {
    FairShare.Holding slot =
        slots.open(
            source,
            FairShare.Yields.TO_OTHER_OWNERS,
            () -> channel.eventLoop().execute(() -> drop(channel, source, tooManyHandshakes)));
    whenClosed(channel, slot::close);
    return slot;
  }

  private void drop(Channel channel, Subnet source, Failure why) {
    logRefusal(source, why);
    channel.close();
  }

  private void logRefusal(Subnet source, Failure why) {
    log.write(why.reason(), "The wire refused", source, why.detail());
  }

  private void startSession(
      Channel channel,
      Subnet source,
      Tls tls,
      @Nullable Address dialled,
      CompletableFuture<Void> authenticated) {
    Frame.Hello hello = Handshake.hello(signer.publicKey(), Bytes32.random(RANDOM), instance);
    start(
        channel,
        source,
        tls,
        limits.handshakeTime(),
        connection -> new Session(connection, signer, hello, dialled, links, authenticated));
  }

  private void start(
      Channel channel,
      Subnet source,
      Tls tls,
      Duration handshakeTime,
      Function<Connection, Connection.FrameHandler> handler) {
    channel.config().setRecvByteBufAllocator(SMALL_READS);
    Connection connection = new Connection(channel, source, tls, limits, buffers, handler);
    connection.start(handshakeTime);
    open.put(channel, connection);
    whenClosed(channel, () -> open.remove(channel));
    if (closed) {
      connection.shutDown(STOPPING);
    }
  }

  private static void whenClosed(Channel channel, Runnable action) {
    channel.closeFuture().addListener((ChannelFutureListener) done -> action.run());
  }

  private static ChannelInitializer<Channel> initializer(Consumer<Channel> setUp) {
    return new ChannelInitializer<>() {
      @Override
      protected void initChannel(Channel channel) {
        setUp.accept(channel);
      }
    };
  }
}
