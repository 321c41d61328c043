package io.sluice.hub.node;

import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Subscriber;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import io.sluice.wire.tcp.IoThreads;
import io.sluice.wire.tcp.TcpBus;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.UnaryOperator;

/** Sits between a peer and its hub with the keys of both, and so sees all that the hub does. */
final class WireTap implements AutoCloseable {
  /** What becomes of each envelope, in either direction. */
  volatile UnaryOperator<Envelope> change = UnaryOperator.identity();

  private final ByteArrayOutputStream frames = new ByteArrayOutputStream();
  private final IoThreads threads = new IoThreads(1);
  private final TcpBus asHub;
  private final TcpBus asPeer;
  private final String endpoint;

  WireTap(TestNode peer, TestNode hub) {
    asHub = new TcpBus(hub.key, WireLimits.DEFAULTS, threads);
    asPeer = new TcpBus(peer.key, WireLimits.DEFAULTS, threads);
    asHub.subscribe(hub.address, passingTo(asPeer));
    asPeer.subscribe(peer.address, passingTo(asHub));
    asPeer.connect(PeerAddress.parse(hub.endpoint())).join();
    int port = asHub.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0)).getPort();
    endpoint = hub.address + "@127.0.0.1:" + port;
  }

  /** What the peer dials in place of the hub. */
  String endpoint() {
    return endpoint;
  }

  byte[] frames() {
    return frames.toByteArray();
  }

  /** The hub then finds the peer offline. */
  void hangUp() {
    asHub.close();
    asPeer.close();
  }

  @Override
  public void close() {
    hangUp();
    threads.close();
  }

  private Subscriber passingTo(TcpBus other) {
    return new Subscriber() {
      @Override
      public void onEnvelope(Envelope envelope) {
        frames.writeBytes(FrameCodec.encode(new Frame.Delivery(envelope)));
        other.publish(change.apply(envelope));
      }

      @Override
      public void onConnected(Address peer) {}

      @Override
      public void onDisconnected(Address peer) {}
    };
  }
}
