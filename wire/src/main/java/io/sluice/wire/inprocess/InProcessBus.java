package io.sluice.wire.inprocess;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Bus;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Inbox;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bus with no sockets. Envelopes still pass through the codec, so one that would not survive the
 * wire does not survive here.
 */
public final class InProcessBus implements Bus {
  private static final Logger LOG = LoggerFactory.getLogger(InProcessBus.class);

  /** One direction of a connection. */
  private record Link(InProcessBus to, AtomicLong queuedBytes) {}

  private final InProcessNetwork network;
  private final Address node;
  private final WireLimits limits;
  private final Inbox inbox;

  /** Changed only on the network's thread. */
  private final Map<Address, Link> links = new ConcurrentHashMap<>();

  InProcessBus(InProcessNetwork network, Address node, WireLimits limits) {
    this.network = network;
    this.node = node;
    this.limits = limits;
    this.inbox = new Inbox(node, limits.heldBytes());
  }

  /** Fails with {@code PEER_UNREACHABLE} unless both nodes are on the network. */
  public CompletableFuture<Void> connect(Address peer) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    if (!network.run(() -> link(peer, done))) {
      done.completeExceptionally(Reason.PEER_UNREACHABLE.exception("the network is closed"));
    }
    return done;
  }

  @Override
  public void publish(Envelope envelope) {
    inbox.requireOwn(envelope.sender());
    Address peer = envelope.recipient();
    Link link = links.get(peer);
    if (link == null) {
      return;
    }
    byte[] bytes = FrameCodec.encode(new Frame.Delivery(envelope));
    long before = link.queuedBytes().getAndAdd(bytes.length);
    if (before + bytes.length <= limits.outboundBytes()) {
      network.run(() -> deliver(link, bytes));
    } else if (before <= limits.outboundBytes()) {
      LOG.warn("{} has left more than {} bytes unread", peer, limits.outboundBytes());
      network.run(() -> unlink(link));
    }
  }

  @Override
  public void subscribe(Address address, Subscriber subscriber) {
    inbox.subscribe(address, subscriber);
  }

  @Override
  public boolean isConnected(Address peer) {
    return links.containsKey(peer);
  }

  @Override
  public void close() {
    network.leave(node, this);
    network.run(() -> links.values().forEach(this::unlink));
  }

  private void link(Address peer, CompletableFuture<Void> done) {
    InProcessBus other = network.find(peer);
    if (other == null || other == this || network.find(node) != this) {
      done.completeExceptionally(
          Reason.PEER_UNREACHABLE.exception(peer + " is not another node of this network"));
      return;
    }
    Link existing = links.get(peer);
    if (existing == null || existing.to() != other) {
      links.put(peer, new Link(other, new AtomicLong()));
      other.links.put(node, new Link(this, new AtomicLong()));
      inbox.connected(peer);
      other.inbox.connected(node);
    }
    done.complete(null);
  }

  private void deliver(Link link, byte[] bytes) {
    link.queuedBytes().addAndGet(-bytes.length);
    if (!link.equals(links.get(link.to().node))) {
      return;
    }
    try {
      Frame frame = FrameCodec.decode(ByteBuffer.wrap(bytes)).orElseThrow();
      link.to().inbox.deliver(((Frame.Delivery) frame).envelope(), bytes.length);
    } catch (RefusedException e) {
      LOG.warn("{} refused an envelope: {}", link.to().node, e.failure());
      unlink(link);
    }
  }

  private void unlink(Link link) {
    InProcessBus other = link.to();
    if (!links.remove(other.node, link)) {
      return;
    }
    inbox.disconnected(other.node);
    Link back = other.links.get(node);
    if (back != null && back.to() == this) {
      other.unlink(back);
    }
  }
}
