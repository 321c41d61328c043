package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Recorder;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.limit.FairShare;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.web.WebSite;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts buses on loopback that share their threads, and closes everything after each test. */
final class Nodes implements AfterEachCallback {
  static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  /** A subscribed bus. The address is null unless it listens. */
  record Node(PrivateKey key, TcpBus bus, Recorder hears, PeerAddress at) {
    Address address() {
      return key.address();
    }

    void connect(PeerAddress peer) {
      bus.connect(peer).orTimeout(Samples.TIMEOUT.toSeconds(), TimeUnit.SECONDS).join();
    }

    /** Sends an envelope that no other equals, and waits for it to arrive. */
    void reaches(Node other) {
      Envelope envelope =
          Samples.numbered(address(), other.address(), Samples.newWord().first() >>> 1);
      bus.publish(envelope);
      other.hears.await(envelope);
    }
  }

  private final IoThreads threads = new IoThreads(2);
  private final Deque<AutoCloseable> open = new ArrayDeque<>();

  private final boolean overWebSocket;

  Nodes() {
    this(false);
  }

  Nodes(boolean overWebSocket) {
    this.overWebSocket = overWebSocket;
  }

  /** On this test's transport. */
  PeerAddress addressOf(Address node, int port) {
    return overWebSocket
        ? new PeerAddress(node, new WebEndpoint(false, LOOPBACK.getHostAddress(), port, "/"))
        : at(node, port);
  }

  /** Opens a port for this test's transport. */
  int open(TcpBus bus, List<Subnet> proxies) {
    InetSocketAddress any = new InetSocketAddress(LOOPBACK, 0);
    return (overWebSocket ? bus.listenWeb(any, proxies, WebSite.EMPTY) : bus.listen(any, proxies))
        .getPort();
  }

  static PeerAddress at(Address node, int port) {
    return new PeerAddress(node, LOOPBACK.getHostAddress(), port);
  }

  static PeerAddress listen(TcpBus bus, Address node, int port) {
    return at(node, bus.listen(new InetSocketAddress(LOOPBACK, port)).getPort());
  }

  static BufferBudget ampleBudget() {
    return new BufferBudget(new FairShare(Long.MAX_VALUE), Subnet.sourceOf(LOOPBACK), why -> {});
  }

  TcpBus bus(Signer key, WireLimits limits) {
    return keep(new TcpBus(key, limits, threads));
  }

  Node dialer() {
    return dialer(Samples.newKey(), WireLimits.DEFAULTS);
  }

  Node dialer(PrivateKey key, WireLimits limits) {
    Node node = new Node(key, bus(key, limits), new Recorder(), null);
    node.bus.subscribe(key.address(), node.hears);
    return node;
  }

  Node listener() {
    return listener(Samples.newKey(), WireLimits.DEFAULTS);
  }

  Node listener(PrivateKey key, WireLimits limits) {
    Node node = dialer(key, limits);
    return new Node(key, node.bus, node.hears, addressOf(key.address(), open(node.bus, List.of())));
  }

  /** Has finished TLS or Noise, and said nothing yet. */
  ScriptedPeer stranger(Node listener) throws IOException {
    if (overWebSocket) {
      Socket socket = keep(new Socket(LOOPBACK, listener.at.port()));
      return new ScriptedPeer(Samples.newKey(), new ScriptedWebSocket(socket, ""));
    }
    return keep(new ScriptedPeer(Samples.newKey(), listener.at));
  }

  ScriptedPeer scriptedPeer(Node listener) throws IOException {
    ScriptedPeer peer = stranger(listener);
    peer.authenticate(Samples.newWord());
    return peer;
  }

  Proxy proxy(PeerAddress target, Proxy.Mode mode) {
    return keep(new Proxy(threads, target, mode));
  }

  <T extends AutoCloseable> T keep(T closeable) {
    open.push(closeable);
    return closeable;
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    for (AutoCloseable closeable : open) {
      closeable.close();
    }
    threads.close();
  }
}
