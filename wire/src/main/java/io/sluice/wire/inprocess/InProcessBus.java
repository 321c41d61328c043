package io.sluice.wire.inprocess;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Inbox;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import io.sluice.wire.dial.Dialer;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.web.WebSite;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A transport with no sockets. Envelopes still pass through the codec, so one that would not
 * survive the wire does not survive here.
 */
public final class InProcessBus implements Transport {
  private static final Logger LOG = LoggerFactory.getLogger(InProcessBus.class);
  private static final Failure STOPPING = Reason.SHUTTING_DOWN.because("the node is stopping");
  private static final Failure REPLACED =
      Reason.DUPLICATE_CONNECTION.because("another connection joins the same two keys");

  /**
   * One direction of a connection.
   *
   * @param accepted whether the peer dialled
   */
  private record Pipe(InProcessBus to, boolean accepted, AtomicLong queuedBytes) {}

  private final InProcessNetwork network;
  private final Address node;
  private final WireLimits limits;
  private final Inbox inbox;
  private final Dialer dialer;

  /** Changed only on the network's thread. */
  private final Map<Address, Pipe> pipes = new ConcurrentHashMap<>();

  private volatile boolean closed;

  InProcessBus(InProcessNetwork network, Address node, WireLimits limits) {
    this.network = network;
    this.node = node;
    this.limits = limits;
    this.inbox = new Inbox(node, limits.heldBytes());
    this.dialer = new Dialer(this::dial, pipes::containsKey, network.thread());
  }

  @Override
  public InetSocketAddress listen(InetSocketAddress address, List<Subnet> trustedProxies) {
    if (closed) {
      throw new RefusedException(STOPPING);
    }
    String host = address.getHostString();
    if (address.isUnresolved()) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "cannot listen on " + host + ":" + address.getPort() + ": unknown host");
    }
    return new InetSocketAddress(address.getAddress(), network.bind(this, host, address.getPort()));
  }

  /** With no sockets there is no HTTP, so only the wire is served. */
  @Override
  public InetSocketAddress listenWeb(
      InetSocketAddress address, List<Subnet> trustedProxies, WebSite site) {
    return listen(address, trustedProxies);
  }

  @Override
  public CompletableFuture<Void> connect(PeerAddress peer) {
    return dialer.connect(peer);
  }

  @Override
  public void keepConnected(PeerAddress peer, List<PeerAddress> machines) {
    dialer.keepConnected(peer, machines);
  }

  @Override
  public Optional<PeerAddress> learnMachines(
      Address peer, List<PeerAddress> machines, boolean moveNow) {
    return dialer.learnMachines(peer, machines, moveNow);
  }

  @Override
  public void disconnect(Address peer) {
    dialer.forget(peer);
    Pipe pipe = pipes.get(peer);
    if (pipe != null) {
      network.run(() -> unlink(pipe, Dialer.DISCONNECTED));
    }
  }

  @Override
  public void stopDialling() {
    dialer.close();
  }

  @Override
  public List<PeerStatus> peers() {
    return dialer.statuses(Set.copyOf(pipes.keySet()));
  }

  @Override
  public void publish(Envelope envelope) {
    inbox.requireOwn(envelope.sender());
    Address peer = envelope.recipient();
    Pipe pipe = pipes.get(peer);
    if (pipe == null) {
      return;
    }
    byte[] bytes = FrameCodec.encode(new Frame.Delivery(envelope));
    long before = pipe.queuedBytes().getAndAdd(bytes.length);
    if (before + bytes.length <= limits.outboundBytes()) {
      network.run(() -> deliver(pipe, bytes));
    } else if (before <= limits.outboundBytes()) {
      Failure why =
          Reason.LIMIT_EXCEEDED.because(
              "more than " + limits.outboundBytes() + " bytes are unread");
      LOG.warn("Disconnecting from {}: {}", peer, why);
      network.run(() -> unlink(pipe, why));
    }
  }

  @Override
  public void subscribe(Address address, Subscriber subscriber) {
    inbox.subscribe(address, subscriber);
  }

  @Override
  public boolean isConnected(Address peer) {
    return pipes.containsKey(peer);
  }

  @Override
  public void close() {
    closed = true;
    dialer.close();
    network.leave(this);
    network.runAndWait(() -> unlinkAll(STOPPING));
  }

  Address node() {
    return node;
  }

  void redialNow() {
    dialer.redialNow();
  }

  void unlinkAll(Failure why) {
    pipes.values().forEach(pipe -> unlink(pipe, why));
  }

  private CompletableFuture<Void> dial(PeerAddress peer) {
    CompletableFuture<Void> linked = new CompletableFuture<>();
    network.run(
        () -> {
          try {
            link(peer.node(), network.listenerFor(node, peer.port()));
            linked.complete(null);
          } catch (RefusedException refused) {
            linked.completeExceptionally(refused);
          }
        });
    return linked;
  }

  private void link(Address peer, InProcessBus listener) {
    if (closed) {
      throw new RefusedException(STOPPING);
    }
    if (listener.node.equals(node)) {
      throw Reason.WRONG_PEER.exception("both ends of the connection have the same key");
    }
    if (!listener.node.equals(peer)) {
      throw Reason.WRONG_PEER.exception("another key answered: " + listener.node);
    }
    Pipe existing = pipes.get(peer);
    if (existing != null && existing.to() == listener) {
      return;
    }
    listener.requireRoomFor(node);
    Pipe replaced = pipes.put(peer, new Pipe(listener, false, new AtomicLong()));
    Pipe replacedThere = listener.pipes.put(node, new Pipe(this, true, new AtomicLong()));
    endOtherSide(replaced, REPLACED);
    listener.endOtherSide(replacedThere, REPLACED);
    inbox.connected(peer);
    listener.inbox.connected(node);
  }

  private void requireRoomFor(Address peer) {
    if (!pipes.containsKey(peer)
        && pipes.values().stream().filter(Pipe::accepted).count() >= limits.connections()) {
      throw Reason.LIMIT_EXCEEDED.exception(
          "past the limit of " + limits.connections() + " connections");
    }
  }

  private void deliver(Pipe pipe, byte[] bytes) {
    pipe.queuedBytes().addAndGet(-bytes.length);
    if (!pipe.equals(pipes.get(pipe.to().node))) {
      return;
    }
    try {
      Frame frame = FrameCodec.decode(ByteBuffer.wrap(bytes)).orElseThrow();
      pipe.to().inbox.deliver(((Frame.Delivery) frame).envelope(), bytes.length);
    } catch (RefusedException e) {
      LOG.warn("{} refused an envelope: {}", pipe.to().node, e.failure());
      unlink(pipe, e.failure());
    }
  }

  private void unlink(Pipe pipe, Failure why) {
    Address peer = pipe.to().node;
    if (pipes.remove(peer, pipe)) {
      dialer.onLost(peer, why);
      inbox.disconnected(peer);
      endOtherSide(pipe, why);
    }
  }

  /** Ends the direction that runs against a pipe which this bus no longer has. */
  private void endOtherSide(@Nullable Pipe ended, Failure why) {
    if (ended == null) {
      return;
    }
    Pipe back = ended.to().pipes.get(node);
    if (back != null && back.to() == this) {
      ended.to().unlink(back, why);
    }
  }
}
