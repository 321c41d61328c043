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
import io.sluice.wire.limit.ForwardedFor;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.web.WebSite;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
   * Telling a peer which limit it met costs a key exchange. Past this many at once, a socket is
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
  private final FairShare webRequests;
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
    this.webRequests = new FairShare(limits.handshakes());
    this.tooManyHandshakes =
        Reason.LIMIT_EXCEEDED.because(
            "past the limit of " + limits.handshakes() + " unauthenticated connections");
  }

  InetSocketAddress listen(InetSocketAddress address, List<Subnet> trustedProxies) {
    Tls tls = Tls.newListener();
    return bind(address, channel -> accept(channel, tls, trustedProxies));
  }

  InetSocketAddress listenWeb(
      InetSocketAddress address, List<Subnet> trustedProxies, WebSite site) {
    return bind(address, channel -> new WebClient(channel, trustedProxies).accept(site));
  }

  private InetSocketAddress bind(InetSocketAddress address, Consumer<Channel> accept) {
    if (closed) {
      throw new RefusedException(STOPPING);
    }
    String name = address.getHostString() + ":" + address.getPort();
    if (address.isUnresolved()) {
      throw Reason.INVALID_CONFIGURATION.exception("cannot listen on " + name + ": unknown host");
    }
    ChannelFuture bound =
        new ServerBootstrap()
            .group(threads.loops())
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .handler(new SlowStart())
            .childHandler(initializer(accept))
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
    Encryption encryption =
        peer.web() == null ? Tls.DIALER : WebSocketUpgrade.to(peer.web(), limits);
    new Bootstrap()
        .group(threads.loops())
        .channel(NioSocketChannel.class)
        .option(ChannelOption.TCP_NODELAY, true)
        .handler(
            initializer(
                channel -> startSession(channel, source, encryption, peer.node(), authenticated)))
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

  private void admit(Channel channel, Subnet source, Encryption encryption) {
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
      startSession(channel, source, encryption, null, authenticated);
    } else if (refusals.tryAcquire()) {
      slot.close();
      whenClosed(channel, refusals::release);
      logRefusal(source, tooManyHandshakes);
      start(
          channel,
          source,
          encryption,
          REFUSAL_TIME,
          connection -> new RefusedSession(tooManyHandshakes));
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
      Encryption encryption,
      @Nullable Address dialled,
      CompletableFuture<Void> authenticated) {
    Frame.Hello hello = Handshake.hello(signer.publicKey(), Bytes32.random(RANDOM), instance);
    start(
        channel,
        source,
        encryption,
        limits.handshakeTime(),
        connection -> new Session(connection, signer, hello, dialled, links, authenticated));
  }

  private void start(
      Channel channel,
      Subnet source,
      Encryption encryption,
      Duration handshakeTime,
      Function<Connection, Connection.FrameHandler> handler) {
    channel.config().setRecvByteBufAllocator(SMALL_READS);
    Connection connection = new Connection(channel, source, encryption, limits, buffers, handler);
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

  /** A connection to a web listener. Behind a proxy, only its request shows its source. */
  private final class WebClient implements WebRequest.Admission {
    private final Channel channel;
    private final InetAddress remote;
    private final List<Subnet> trustedProxies;
    private Subnet source;
    private FairShare.Holding slot;

    WebClient(Channel channel, List<Subnet> trustedProxies) {
      this.channel = channel;
      this.remote = ((InetSocketAddress) channel.remoteAddress()).getAddress();
      this.trustedProxies = trustedProxies;
      this.source = Subnet.sourceOf(remote);
      this.slot = slotFor(channel, source, webRequests);
    }

    void accept(WebSite site) {
      if (takeSlot()) {
        channel.config().setRecvByteBufAllocator(SMALL_READS);
        WebRequest.read(channel, limits, site, this);
      }
    }

    @Override
    public void toWire(List<String> forwardedFor) {
      leaveSlot(forwardedFor);
      admit(channel, source, WebSocketMessages.withNoise(limits, false));
    }

    @Override
    public Optional<BufferBudget> toSite(List<String> forwardedFor) {
      leaveSlot(forwardedFor);
      slot = slotFor(channel, source, webRequests);
      if (!takeSlot()) {
        return Optional.empty();
      }
      BufferBudget budget =
          new BufferBudget(buffers, source, why -> channel.eventLoop().execute(() -> drop(why)));
      whenClosed(channel, budget::close);
      return Optional.of(budget);
    }

    @Override
    public void drop(Failure why) {
      Sockets.this.drop(channel, source, why);
    }

    private boolean takeSlot() {
      boolean taken = slot.add(1);
      if (!taken) {
        drop(tooManyHandshakes);
      }
      return taken;
    }

    private void leaveSlot(List<String> forwardedFor) {
      slot.close();
      source = ForwardedFor.source(remote, forwardedFor, trustedProxies);
    }
  }
}
