package io.sluice.wire.tcp;

import static io.sluice.wire.bus.Samples.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Recorder.Connected;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.codec.FrameCodec;
import io.sluice.wire.tcp.Nodes.Node;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What an authenticated peer may and may not send. */
class ConnectionTest {
  /** Field 999, empty. */
  private static final String LATER_MESSAGE = "ba3e00";

  private static final String IGNORABLE = "1801";

  @RegisterExtension final Nodes nodes = new Nodes(overWebSocket());

  private final Node hub = nodes.listener();
  private ScriptedPeer peer;

  boolean overWebSocket() {
    return false;
  }

  @BeforeEach
  void connect() throws IOException {
    peer = nodes.scriptedPeer(hub);
  }

  @Test
  void anEnvelopeInAnotherNodesNameEndsTheConnection() throws IOException {
    peer.send(numbered(Samples.newKey().address(), hub.address(), 1));

    assertEnded(Reason.WRONG_PEER, "sender");
  }

  @Test
  void anEnvelopeForAnotherNodeEndsTheConnection() throws IOException {
    peer.send(numbered(peer.address(), Samples.newKey().address(), 1));

    assertEnded(Reason.WRONG_PEER, "recipient");
  }

  @Test
  void nothingAfterAViolationIsDelivered() throws IOException {
    byte[] honest =
        FrameCodec.encode(new Frame.Delivery(numbered(peer.address(), hub.address(), 1)));

    peer.sendBytes(
        ByteBuffer.allocate(9 + honest.length)
            .put(ScriptedPeer.framed(1, new byte[] {-1}))
            .put(ScriptedPeer.framed(honest.length, honest))
            .array());

    assertEnded(Reason.MALFORMED_MESSAGE, "protobuf");
  }

  @Test
  void anUnknownIgnorableMessageIsSkipped() throws IOException {
    Envelope next = numbered(peer.address(), hub.address(), 1);

    peer.sendContent(HexFormat.of().parseHex(IGNORABLE + LATER_MESSAGE));
    peer.send(next);

    hub.hears().awaitExactly(new Connected(peer.address()), next);
  }

  @Test
  void anUnknownRequiredMessageEndsTheConnection() throws IOException {
    peer.sendContent(HexFormat.of().parseHex(LATER_MESSAGE));

    assertEnded(Reason.UNKNOWN_MESSAGE, "not ignorable");
  }

  @Test
  void aSecondHelloEndsTheConnection() throws IOException {
    peer.send(peer.hello(Samples.newWord()));

    assertEnded(Reason.UNEXPECTED_MESSAGE, "handshake is over");
  }

  @Test
  void theDocumentedPingIsAnswered() throws IOException {
    peer.sendBytes(HexFormat.of().parseHex("00000003b20600"));

    assertThat(peer.read()).isEqualTo(new Frame.Pong());
  }

  @Test
  void aSilentLinkIsPingedAndThenEnded() throws IOException {
    Node watchful =
        nodes.listener(
            Samples.newKey(), Samples.limitsWith("pingInterval", Duration.ofMillis(100)));
    ScriptedPeer silent = nodes.scriptedPeer(watchful);

    assertThat(silent.read()).isEqualTo(new Frame.Ping());
    silent.expectShutdown(Reason.TIMED_OUT, "ping");
    watchful.hears().await(new Disconnected(silent.address()));
  }

  @Test
  void closingTellsThePeerWhy() throws IOException {
    CompletableFuture<Void> closed = CompletableFuture.runAsync(hub.bus()::close);

    assertEnded(Reason.SHUTTING_DOWN, "stopping");
    closed.join();
  }

  @Test
  void aPeersShutdownEndsTheConnection() throws IOException {
    peer.send(new Frame.Shutdown(Reason.SHUTTING_DOWN.because("goodbye")));

    hub.hears().awaitExactly(new Connected(peer.address()), new Disconnected(peer.address()));
    assertThatThrownBy(peer::read).isInstanceOf(IOException.class);
  }

  private void assertEnded(Reason reason, String words) throws IOException {
    peer.expectShutdown(reason, words);
    hub.hears().awaitExactly(new Connected(peer.address()), new Disconnected(peer.address()));
  }
}
