package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Bus;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Inbox;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.limit.Subnet;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The bus between processes. It opens no port and makes no certificate unless it listens. */
public final class TcpBus implements Bus {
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

  /**
   * Accepts peers from now on. Blocks until the port is bound.
   *
   * @return the address that was bound, which shows the port if 0 was asked for
   * @throws RefusedException with {@code PORT_IN_USE}, or {@code INVALID_CONFIGURATION} for an
   *     address that is not this machine's to use
   */
  public InetSocketAddress listen(InetSocketAddress address) {
    return listen(address, List.of());
  }

  /** The same. A connection from one of the proxies must begin with a PROXY protocol header. */
  public InetSocketAddress listen(InetSocketAddress address, List<Subnet> trustedProxies) {
    return sockets.listen(address, trustedProxies);
  }

  /**
   * Dials once. Success means {@link #keepConnected} from then on. Failure is a {@link
   * RefusedException} with {@code PEER_UNREACHABLE} and the cause, and changes nothing.
   */
  public CompletableFuture<Void> connect(PeerAddress peer) {
    return dialer.connect(peer);
  }

  /** Dials whenever the peer is not connected, for ever. It replaces the peer's earlier address. */
  public void keepConnected(PeerAddress peer) {
    dialer.keepConnected(peer);
  }

  /** The same, and in turn with the peer's other machines. */
  public void keepConnected(PeerAddress peer, List<PeerAddress> machines) {
    dialer.keepConnected(peer, machines);
  }

  /**
   * Takes the machines of a peer that the bus dials, to try them when the connection ends.
   *
   * @param moveNow dials one while the connection lasts, so that the peer is never away
   * @return where the bus was told to dial the peer; empty if it does not
   */
  public Optional<PeerAddress> learnMachines(
      Address peer, List<PeerAddress> machines, boolean moveNow) {
    return dialer.learn(peer, machines, moveNow);
  }

  /** For good. The connections that there are stay. */
  public void stopDialling() {
    dialer.close();
  }

  /** In order of address. */
  public List<PeerStatus> peers() {
    return dialer.statuses(links.peers());
  }

  @Override
  public void publish(Envelope envelope) {
    inbox.requireOwn(envelope.sender());
    Link link = links.to(envelope.recipient());
    if (link != null) {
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
