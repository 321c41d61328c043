package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Feature;
import io.sluice.wire.bus.Inbox;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.PeerStatus;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.dial.Dialer;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.web.WebSite;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The transport between processes, over TLS or WebSocket. It opens no port and makes no certificate
 * unless it listens.
 */
public final class TcpBus implements Transport {
  private final Inbox inbox;
  private final Links links;
  private final Sockets sockets;
  private final Dialer dialer;

  /** The threads may serve other buses too, and outlive this one. */
  public TcpBus(Signer signer, WireLimits limits, IoThreads threads) {
    inbox = new Inbox(signer.address(), limits.heldBytes());
    links = new Links(signer.address(), limits.connections(), inbox, this::onLost);
    sockets = new Sockets(signer, limits, threads, links);
    dialer = new Dialer(sockets::dial, this::isConnected, threads.loops().next());
  }

  @Override
  public InetSocketAddress listen(InetSocketAddress address, List<Subnet> trustedProxies) {
    return sockets.listen(address, trustedProxies);
  }

  @Override
  public InetSocketAddress listenWeb(
      InetSocketAddress address, List<Subnet> trustedProxies, WebSite site) {
    return sockets.listenWeb(address, trustedProxies, site);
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
    Link link = links.to(peer);
    if (link != null) {
      link.connection().shutDown(Dialer.DISCONNECTED);
    }
  }

  @Override
  public void stopDialling() {
    dialer.close();
  }

  @Override
  public List<PeerStatus> peers() {
    return dialer.statuses(links.peers());
  }

  @Override
  public void publish(Envelope envelope) {
    inbox.requireOwn(envelope.sender());
    Link link = links.to(envelope.recipient());
    if (link != null && Feature.allow(link.features(), envelope.message())) {
      link.connection().send(new Frame.Delivery(envelope));
    }
  }

  @Override
  public void subscribe(Address node, Subscriber subscriber) {
    inbox.subscribe(node, subscriber);
  }

  @Override
  public boolean isConnected(Address peer) {
    return links.to(peer) != null;
  }

  @Override
  public boolean lacks(Address peer, Feature feature) {
    Link link = links.to(peer);
    return link != null && !feature.isIn(link.features());
  }

  /** Sends what was published, and gives the peers a few seconds at most to read it. */
  @Override
  public void close() {
    dialer.close();
    sockets.close();
  }

  private void onLost(Address peer, Failure why) {
    dialer.onLost(peer, why);
  }
}
