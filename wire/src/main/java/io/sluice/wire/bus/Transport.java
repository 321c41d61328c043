package io.sluice.wire.bus;

import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.web.WebSite;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** All that a node needs of a network: a {@link Bus}, and the control of its connections. */
public interface Transport extends Bus {
  /**
   * Accepts peers from now on. Blocks until the port is bound.
   *
   * @param trustedProxies a connection from one of them must begin with a PROXY protocol header
   * @return the address that was bound, which shows the port if 0 was asked for
   * @throws RefusedException with {@code PORT_IN_USE}, or {@code INVALID_CONFIGURATION} for an
   *     address that is not this machine's to use
   */
  InetSocketAddress listen(InetSocketAddress address, List<Subnet> trustedProxies);

  /** Listens with no proxy in front. */
  default InetSocketAddress listen(InetSocketAddress address) {
    return listen(address, List.of());
  }

  /**
   * As {@link #listen}, for peers that come over WebSocket. They share the limits with all others.
   *
   * @param trustedProxies those whose X-Forwarded-For is believed
   * @param site what is served at every path but the wire's
   */
  InetSocketAddress listenWeb(InetSocketAddress address, List<Subnet> trustedProxies, WebSite site);

  /**
   * Dials once. Success means {@link #keepConnected} from then on. Failure is a {@link
   * RefusedException} with {@code PEER_UNREACHABLE} and the cause, and changes nothing.
   */
  CompletableFuture<Void> connect(PeerAddress peer);

  /**
   * Dials whenever the peer is not connected, for ever. It replaces the peer's earlier address.
   *
   * @param machines the other machines of a peer that is a cluster, which are dialled in turn
   */
  void keepConnected(PeerAddress peer, List<PeerAddress> machines);

  /** Keeps connected to a peer that has one machine. */
  default void keepConnected(PeerAddress peer) {
    keepConnected(peer, List.of());
  }

  /**
   * Takes the machines of a peer that this node dials, to try them when the connection ends.
   *
   * @param moveNow dials one while the connection lasts, so that the peer is never away
   * @return where this node was told to dial the peer; empty if it does not dial it
   */
  Optional<PeerAddress> learnMachines(Address peer, List<PeerAddress> machines, boolean moveNow);

  /**
   * Ends the connection to a peer, and stops dialling it. The peer may still dial this node, and a
   * dial that is under way may still succeed.
   */
  void disconnect(Address peer);

  /** Dials nobody from now on. The open connections stay. */
  void stopDialling();

  /** The peers that are connected or being dialled, in order of address. */
  List<PeerStatus> peers();
}
