package io.sluice.wire.tcp;

import static io.sluice.wire.bus.Samples.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Nodes.Node;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One source may use all of a limit, until another needs its share. */
class SharesTest {
  static final String CROWD = "192.0.2.1";
  static final String OTHER = "192.0.2.2";

  @RegisterExtension final Nodes nodes = new Nodes(overWebSocket());

  Node hub;
  private int proxiedPort;

  boolean overWebSocket() {
    return false;
  }

  @Test
  void aDrippedFrameEndsItsConnection() throws IOException {
    startHub("frameTime", Duration.ofMillis(200));
    ScriptedPeer peer = nodes.scriptedPeer(hub);
    peer.sendBytes(ScriptedPeer.framed(1_000_000, new byte[1]));

    eventually()
        .until(
            () -> {
              peer.sendBytes(new byte[1]);
              return hub.hears().heard().contains(new Disconnected(peer.address()));
            });

    peer.expectShutdown(Reason.TIMED_OUT, "frame time limit of 200 ms");
  }

  @Test
  void unfinishedHandshakesGiveWayOnlyToAnotherSource() throws IOException {
    startHub("handshakes", 2);
    ScriptedPeer oldest = stranger("2001:db8::1");
    stranger("2001:db8:0:1::1");

    stranger("2001:db8:0:2::1").expectShutdown(Reason.LIMIT_EXCEEDED, "2 unauthenticated");
    assertIsServed(peer(OTHER));

    assertThatThrownBy(oldest::read).isInstanceOf(IOException.class);
  }

  @Test
  void aSourceWithEveryConnectionGivesUpItsOldestButNotItsLast() throws IOException {
    startHub("connections", 2);
    ScriptedPeer oldest = peer(CROWD);
    ScriptedPeer newest = peer(CROWD);

    ScriptedPeer other = peer(OTHER);

    oldest.expectShutdown(Reason.LIMIT_EXCEEDED, "limit of 2 connections");
    assertThatThrownBy(() -> peer("192.0.2.3")).hasMessageContaining("Shutdown");
    assertIsServed(newest);
    assertIsServed(other);
  }

  @Test
  void smallUnfinishedFramesCountAndTheirSourceGivesWay() throws IOException {
    startHub("bufferedBytes", 200_000);
    ScriptedPeer honest = peer(OTHER);
    Envelope envelope = Samples.update(honest.address(), hub.address(), 15);
    byte[] content = FrameCodec.encode(new Frame.Delivery(envelope));
    byte[] frame = ScriptedPeer.framed(content.length, content);
    honest.sendBytes(Arrays.copyOf(frame, frame.length - 1));

    for (int i = 0; i < 5; i++) {
      peer(CROWD).sendBytes(ScriptedPeer.framed(60_000, new byte[59_999]));
    }

    eventually()
        .until(
            () -> hub.hears().heard().stream().filter(Disconnected.class::isInstance).count() >= 3);
    honest.sendBytes(new byte[] {frame[frame.length - 1]});
    hub.hears().await(envelope);
  }

  @Test
  void onlyATrustedProxyMayNameAPeer() throws IOException {
    startHub("connections", 1);

    assertThatThrownBy(() -> stranger(CROWD, hub.at().port())).isInstanceOf(IOException.class);
    DiallingTest.assertUnreachable(nodes.dialer(), Nodes.at(hub.address(), proxiedPort), "closed");
    assertIsServed(peer(CROWD));
  }

  void startHub(String limit, Object value) {
    hub = nodes.listener(Samples.newKey(), Samples.limitsWith(limit, value));
    proxiedPort = nodes.open(hub.bus(), List.of(Subnet.sourceOf(Nodes.LOOPBACK)));
  }

  ScriptedPeer peer(String source) throws IOException {
    ScriptedPeer peer = stranger(source);
    peer.authenticate(Samples.newWord());
    return peer;
  }

  private ScriptedPeer stranger(String source) throws IOException {
    return stranger(source, proxiedPort);
  }

  /** It connects on loopback, and names the source as a proxy would. */
  ScriptedPeer stranger(String source, int port) throws IOException {
    Socket socket = nodes.keep(new Socket(Nodes.LOOPBACK, port));
    if (overWebSocket()) {
      return new ScriptedPeer(
          Samples.newKey(), new ScriptedWebSocket(socket, "X-Forwarded-For: " + source + "\r\n"));
    }
    String header =
        source.contains(":") ? "PROXY TCP6 %s ::1 1 2\r\n" : "PROXY TCP4 %s 127.0.0.1 1 2\r\n";
    socket.getOutputStream().write(header.formatted(source).getBytes(StandardCharsets.UTF_8));
    return nodes.keep(new ScriptedPeer(Samples.newKey(), socket, "TLSv1.3"));
  }

  static void assertIsServed(ScriptedPeer peer) throws IOException {
    peer.send(new Frame.Ping());
    assertThat(peer.read()).isInstanceOf(Frame.Pong.class);
  }
}
