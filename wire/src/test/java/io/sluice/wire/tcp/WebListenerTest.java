package io.sluice.wire.tcp;

import static io.sluice.wire.bus.Samples.eventually;
import static io.sluice.wire.tcp.ScriptedWebSocket.BINARY;
import static io.sluice.wire.tcp.ScriptedWebSocket.CONTINUATION;
import static io.sluice.wire.tcp.ScriptedWebSocket.FINAL;
import static io.sluice.wire.tcp.ScriptedWebSocket.PING;
import static io.sluice.wire.tcp.ScriptedWebSocket.PONG;
import static io.sluice.wire.tcp.ScriptedWebSocket.TEXT;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.tcp.Nodes.Node;
import io.sluice.wire.web.WebFile;
import io.sluice.wire.web.WebSite;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What only a web listener meets: proxies, WebSocket frames and HTTP requests. */
class WebListenerTest {
  private static final byte[] WIRE_PING = HexFormat.of().parseHex("00000003b20600");
  private static final WebSite SITE =
      path ->
          switch (path) {
            case "/" ->
                completedFuture(Optional.of(file("a page".getBytes(StandardCharsets.UTF_8))));
            case "/large" -> completedFuture(Optional.of(file(new byte[200_000])));
            case "/broken" -> failedFuture(new IllegalStateException("a private cause"));
            default -> completedFuture(Optional.empty());
          };

  @RegisterExtension final Nodes nodes = new Nodes(true);

  private Node hub = nodes.listener();
  private ScriptedWebSocket socket;

  @Test
  void aProxyThatEndsTlsPassesTheWireOnAndCannotReadIt() {
    Node alice = nodes.dialer();
    Proxy proxy = nodes.proxy(hub.at(), Proxy.Mode.END_TLS);

    alice.connect(proxy.address());
    alice.reaches(hub);
    hub.reaches(alice);

    // The hub's frames have no mask, and each envelope names both ends.
    assertThat(proxy.answersSeen())
        .contains("101 Switching Protocols")
        .doesNotContain(new String(alice.address().toBytes(), StandardCharsets.ISO_8859_1));
  }

  @Test
  void aProxyThatRunsNoiseItselfPassesForNeitherEnd() {
    Node alice = nodes.dialer();

    DiallingTest.assertUnreachable(
        alice, nodes.proxy(hub.at(), Proxy.Mode.OPEN_NOISE).address(), "signature does not match");

    assertThat(hub.hears().heard()).isEmpty();
    assertThat(alice.hears().heard()).isEmpty();
  }

  /** A payload would let the handshake hash be that of a text as long as a certificate. */
  @Test
  void aNoiseHandshakeWithAPayloadIsNotAnswered() throws IOException {
    ScriptedWebSocket raw = new ScriptedWebSocket(connect(hub.at().port()), "");

    raw.send(FINAL | BINARY, Arrays.copyOf(Samples.newWord().toBytes(), 33));
    raw.send(FINAL | BINARY, Samples.newWord().toBytes());

    assertThatThrownBy(() -> raw.read(BINARY)).isInstanceOf(IOException.class);
  }

  @Test
  void bothListenersShareTheLimitsAndOneConnectionForEachPeer() {
    hub = nodes.listener(Samples.newKey(), Samples.limitsWith("connections", 1));
    PeerAddress overTcp = Nodes.listen(hub.bus(), hub.address(), 0);
    Node alice = nodes.dialer();
    alice.connect(overTcp);

    DiallingTest.assertUnreachable(nodes.dialer(), hub.at(), "limit of 1 connections");
    alice.connect(hub.at());

    alice.reaches(hub);
    assertThat(hub.bus().peers()).hasSize(1);
  }

  @Test
  void aPeerThatCameByAUrlKeepsToIt() {
    Node other = nodes.dialer(hub.key(), Samples.limitsWith("connections", 1));
    Node alice = nodes.dialer();
    alice.connect(hub.at());
    alice.reaches(hub);

    alice
        .bus()
        .learnMachines(hub.address(), List.of(Nodes.listen(other.bus(), hub.address(), 0)), true);
    hub.bus().disconnect(alice.address());

    eventually().until(() -> alice.hears().heard().size() == 3);
    alice.reaches(hub);
    assertThat(other.hears().heard()).isEmpty();
  }

  @Test
  void aMessageMayComeInFragmentsWithAPingBetween() throws IOException {
    ScriptedPeer peer = peer();
    byte[] message = socket.encrypt(WIRE_PING);

    socket.send(BINARY, Arrays.copyOf(message, 5));
    socket.send(FINAL | PING, new byte[] {7});
    assertThat(socket.read(PONG)).containsExactly(7);
    socket.send(FINAL | CONTINUATION, Arrays.copyOfRange(message, 5, message.length));

    assertThat(peer.read()).isEqualTo(new Frame.Pong());
  }

  @Test
  void whatIsNoNextNoiseMessageEndsTheConnection() throws IOException {
    ScriptedPeer peer = peer();
    byte[] message = socket.encrypt(WIRE_PING);
    socket.send(FINAL | BINARY, message);
    socket.send(FINAL | BINARY, message);
    peer.expectShutdown(Reason.MALFORMED_MESSAGE, "does not decrypt");

    peer = peer();
    socket.send(FINAL | BINARY, socket.encrypt(new byte[0]));
    peer.expectShutdown(Reason.MALFORMED_MESSAGE, "is empty");

    peer = peer();
    socket.send(FINAL | TEXT, new byte[] {'a'});
    peer.expectShutdown(Reason.MALFORMED_MESSAGE, "only binary");

    peer = peer();
    socket.send(FINAL | CONTINUATION, new byte[1]);
    peer.expectShutdown(Reason.MALFORMED_MESSAGE, "WebSocket frame is malformed");
  }

  @Test
  void aMessageIsNoLongerThanNoiseAllowsWholeOrInFragments() throws IOException {
    ScriptedPeer peer = peer();
    socket.send(FINAL | BINARY, new byte[65_536]);
    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "65535 bytes");

    peer = peer();
    socket.send(BINARY, new byte[65_535]);
    socket.send(CONTINUATION, new byte[1]);
    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "65535 bytes");
  }

  @Test
  void unfinishedFramesAndFragmentsDrawOnTheSharedBudget() throws IOException {
    hub = nodes.listener(Samples.newKey(), Samples.limitsWith("bufferedBytes", 40_000));

    ScriptedPeer peer = peer();
    byte[] frame = ScriptedWebSocket.frame(FINAL | BINARY, new byte[60_000]);
    socket.socket.getOutputStream().write(frame, 0, frame.length - 1);
    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "all connections");

    peer = peer();
    for (int i = 0; i < 600; i++) {
      socket.send(i == 0 ? BINARY : CONTINUATION, new byte[100]);
    }
    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "all connections");
  }

  @Test
  void webSocketPingsAreLimitedAndDoNotKeepASilentPeer() throws IOException {
    hub = nodes.listener(Samples.newKey(), Samples.limitsWith("messagesPerSecond", 10));
    ScriptedPeer peer = peer();
    for (int i = 0; i < 2_000; i++) {
      socket.send(FINAL | PING, new byte[0]);
    }
    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "10 messages a second");

    hub =
        nodes.listener(
            Samples.newKey(), Samples.limitsWith("pingInterval", Duration.ofMillis(100)));
    ScriptedPeer silent = peer();
    eventually()
        .until(
            () -> {
              socket.send(FINAL | PONG, new byte[0]);
              return hub.hears().heard().contains(new Disconnected(silent.address()));
            });
    silent.expectShutdown(Reason.TIMED_OUT, "ping");
  }

  @Test
  void otherRequestsGetOneAnswerAndTheirConnectionEnds() throws IOException {
    hub = nodes.listener(Samples.newKey(), Samples.limitsWith("bufferedBytes", 100_000));
    int port =
        hub.bus().listenWeb(new InetSocketAddress(Nodes.LOOPBACK, 0), List.of(), SITE).getPort();

    assertThat(ask(port, "GET /?pay=a HTTP/1.1\r\n\r\nGET /again HTTP/1.1\r\n"))
        .startsWith("HTTP/1.1 200")
        .contains("Own: header", "nosniff")
        .endsWith("\r\n\r\na page");
    assertThat(ask(port, "HEAD / HTTP/1.1\r\n")).contains("length: 6").endsWith("\r\n\r\n");
    assertThat(ask(port, "GET /rpc HTTP/1.1\r\n")).startsWith("HTTP/1.1 404");
    assertThat(ask(port, "GET /broken HTTP/1.1\r\n")).contains(" 503 ").doesNotContain("private");
    assertThat(ask(port, "GET /wire HTTP/1.1\r\n")).contains(" 426 ", "Upgrade header");
    assertThat(ask(port, "POST / HTTP/1.1\r\n")).startsWith("HTTP/1.1 405");
    assertThat(ask(port, "GET / HTTP/1.1\r\nContent-Length: 9\r\n")).contains(" 400 ", "no body");
    assertThat(ask(port, "GET / HTTP/1.1\r\n" + "a: b\r\n".repeat(101))).contains(" 400 ");
    assertThat(ask(port, "nonsense\r\n")).startsWith("HTTP/1.1 400");
    assertThat(ask(port, "GET /large HTTP/1.1\r\n")).as("past the shared budget").isEmpty();
  }

  @Test
  void aDialToTheWrongPathNamesIt() {
    WebEndpoint wrong = WebEndpoint.parse(hub.at().web() + "other/");

    DiallingTest.assertUnreachable(
        nodes.dialer(), new PeerAddress(hub.address(), wrong), "/other/wire is HTTP 404");
  }

  private ScriptedPeer peer() throws IOException {
    socket = new ScriptedWebSocket(connect(hub.at().port()), "");
    ScriptedPeer peer = new ScriptedPeer(Samples.newKey(), socket);
    peer.authenticate(Samples.newWord());
    return peer;
  }

  private String ask(int port, String head) throws IOException {
    Socket client = connect(port);
    client.getOutputStream().write((head + "\r\n").getBytes(StandardCharsets.UTF_8));
    return new String(client.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
  }

  private Socket connect(int port) throws IOException {
    Socket client = nodes.keep(new Socket(Nodes.LOOPBACK, port));
    client.setSoTimeout((int) Samples.TIMEOUT.toMillis());
    return client;
  }

  private static WebFile file(byte[] content) {
    return new WebFile("text/plain", Map.of("Own", "header"), content);
  }
}
