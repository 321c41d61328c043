package io.sluice.wire.tcp;

import static io.sluice.wire.bus.Samples.eventually;
import static io.sluice.wire.bus.Samples.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.bus.Envelope;
import io.sluice.wire.bus.Recorder;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.codec.Frame;
import io.sluice.wire.tcp.Nodes.Node;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.slf4j.LoggerFactory;

/** Each limit is named when it is passed, and a bystander on the same hub notices nothing. */
class LimitsTest {
  @RegisterExtension final Nodes nodes = new Nodes(overWebSocket());

  private Node hub;
  private Node bystander;

  boolean overWebSocket() {
    return false;
  }

  @Test
  void anOversizedFrameIsRefusedByItsPrefixAlone() throws IOException {
    startHub("frameBytes", 5_000);

    for (int length : new int[] {5_001, -1}) {
      ScriptedPeer peer = nodes.scriptedPeer(hub);
      peer.sendBytes(ScriptedPeer.framed(length, new byte[0]));
      peer.expectShutdown(Reason.LIMIT_EXCEEDED, "frame size limit of 5000");
    }

    assertBystanderUndisturbed();
  }

  @Test
  void framesAreTinyBeforeAuthentication() throws IOException {
    startHub("frameBytes", 5_000);
    ScriptedPeer peer = nodes.stranger(hub);

    peer.sendBytes(ScriptedPeer.framed(1_025, new byte[0]));

    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "1024 before authentication");
    assertBystanderUndisturbed();
  }

  @Test
  void aSilentDialerIsDroppedAfterTheHandshakeTime() throws IOException {
    Node hasty = nodes.listener(Samples.newKey(), shortHandshake());

    assertThat(plainSocket(hasty).getInputStream().readAllBytes()).hasSizeLessThan(20);
  }

  @Test
  void aSilentListenerIsGivenUpAfterTheHandshakeTime() throws IOException {
    ServerSocket silent = nodes.keep(new ServerSocket(0, 1, Nodes.LOOPBACK));

    DiallingTest.assertUnreachable(
        nodes.dialer(Samples.newKey(), shortHandshake()),
        nodes.addressOf(Samples.newKey().address(), silent.getLocalPort()),
        "handshake time limit of 100 ms");
  }

  @Test
  void aPeerPastTheConnectionLimitWaitsForAPlace() throws IOException {
    startHub("connections", 2);
    ScriptedPeer second = nodes.scriptedPeer(hub);
    Node third = nodes.dialer();

    DiallingTest.assertUnreachable(third, hub.at(), "limit of 2 connections");
    second.close();
    hub.hears().await(new Disconnected(second.address()));
    third.connect(hub.at());

    assertBystanderUndisturbed();
  }

  @Test
  void aFullNodeCanStillDial() {
    startHub("connections", 1);
    Node other = nodes.listener();

    hub.connect(other.at());

    hub.reaches(other);
  }

  @Test
  void unauthenticatedConnectionsAreLimitedAndGiveTheirPlaceBack() throws IOException {
    startHub("handshakes", 1);
    ScriptedPeer idler = nodes.stranger(hub);
    Node late = nodes.dialer();

    DiallingTest.assertUnreachable(late, hub.at(), "limit of 1 unauthenticated connections");
    idler.close();
    late.bus().keepConnected(hub.at());

    late.hears().await(new Recorder.Connected(hub.address()));
    assertBystanderUndisturbed();
  }

  @Test
  void whileManyAreBeingRefusedTheNextSocketIsJustClosed() throws IOException {
    startHub("handshakes", 1);
    nodes.stranger(hub);

    eventually()
        .pollInSameThread()
        .until(
            () -> {
              for (int i = 0; i < Sockets.MAX_REFUSALS; i++) {
                plainSocket(hub);
              }
              return isClosedBeforeTls();
            });

    assertBystanderUndisturbed();
  }

  @Test
  void aPeerPastTheMessageRateIsCutOff() throws IOException {
    startHub("messagesPerSecond", 10);
    ScriptedPeer peer = nodes.scriptedPeer(hub);

    // Ignorable messages count too.
    peer.sendBytes(HexFormat.of().parseHex("000000021801".repeat(2_000)));

    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "10 messages a second");
    assertBystanderUndisturbed();
  }

  @Test
  void aPeerPastTheByteRateIsCutOff() throws IOException {
    startHub("bytesPerSecond", 1_000);
    ScriptedPeer peer = nodes.scriptedPeer(hub);
    Envelope large = Samples.update(peer.address(), hub.address(), 700);

    // One frame of the largest size always fits, whatever the rate.
    peer.send(large);
    hub.hears().await(large);
    peer.send(large);

    peer.expectShutdown(Reason.LIMIT_EXCEEDED, "1000 bytes a second");
    assertBystanderUndisturbed();
  }

  @Test
  void twoSecondsOfTheBusiestHonestTrafficPassInOneBurst() {
    startHub("connections", 1);
    int burst = 2 * 20_000;

    for (int i = 1; i <= burst; i++) {
      bystander.bus().publish(numbered(bystander.address(), hub.address(), i));
    }

    hub.hears().await(numbered(bystander.address(), hub.address(), burst));
    assertBystanderUndisturbed();
  }

  @Test
  void aPeerThatDoesNotReadIsCutOff() throws IOException {
    assertSlowReaderIsCutOff("outboundBytes", "outbound limit of 1000000 bytes");
  }

  @Test
  void unreadOutputDrawsOnTheSharedBudget() throws IOException {
    assertSlowReaderIsCutOff("bufferedBytes", "all connections are past their limit of 1000000");
  }

  @Test
  void incompleteFramesDrawOnTheSharedBudgetAndGiveItBack() throws IOException {
    // The WebSocket message that is on its way counts too, beside the frame that it belongs to.
    int limit = overWebSocket() ? 300_000 : 100_000;
    startHub("bufferedBytes", limit);
    ScriptedPeer hoarder = nodes.scriptedPeer(hub);

    hoarder.sendBytes(ScriptedPeer.framed(1_000_000, new byte[2 * limit]));
    hoarder.expectShutdown(
        Reason.LIMIT_EXCEEDED, "all connections are past their limit of " + limit);

    assertBystanderUndisturbed();
    eventually()
        .pollInSameThread()
        .ignoreExceptions()
        .until(
            () -> {
              ScriptedPeer next = nodes.scriptedPeer(hub);
              for (int i = 0; i < 5; i++) {
                next.send(Samples.update(next.address(), hub.address(), 30));
              }
              next.send(new Frame.Ping());
              return next.read() instanceof Frame.Pong;
            });
  }

  @Test
  void aLimitMustBePositive() {
    assertThatThrownBy(() -> Samples.limitsWith("connections", 0))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("connections must be positive");
  }

  private void assertSlowReaderIsCutOff(String limit, String words) throws IOException {
    startHub(limit, 1_000_000);
    List<String> log = logOfLinks();
    ScriptedPeer slow = nodes.scriptedPeer(hub);
    hub.hears().await(new Recorder.Connected(slow.address()));

    eventually()
        .until(
            () -> {
              hub.bus().publish(Samples.update(hub.address(), slow.address(), 60));
              return hub.hears().heard().contains(new Disconnected(slow.address()));
            });

    assertThat(log).anySatisfy(line -> assertThat(line).contains(slow.address().toString(), words));
    assertBystanderUndisturbed();
  }

  private boolean isClosedBeforeTls() {
    try {
      nodes.stranger(hub);
      return false;
    } catch (IOException e) {
      return !(e instanceof SocketTimeoutException);
    }
  }

  private void startHub(String limit, int value) {
    hub = nodes.listener(Samples.newKey(), Samples.limitsWith(limit, value));
    bystander = nodes.dialer();
    bystander.connect(hub.at());
    bystander.reaches(hub);
  }

  private void assertBystanderUndisturbed() {
    bystander.reaches(hub);
    hub.reaches(bystander);
    assertThat(bystander.hears().heard()).noneMatch(Disconnected.class::isInstance);
  }

  private Socket plainSocket(Node listener) throws IOException {
    Socket socket = nodes.keep(new Socket(Nodes.LOOPBACK, listener.at().port()));
    socket.setSoTimeout((int) Samples.TIMEOUT.toMillis());
    return socket;
  }

  private static WireLimits shortHandshake() {
    return Samples.limitsWith("handshakeTime", Duration.ofMillis(100));
  }

  /** A peer that does not read cannot be told, so the limit is named to the operator. */
  private List<String> logOfLinks() {
    List<String> lines = new CopyOnWriteArrayList<>();
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            lines.add(event.getFormattedMessage());
          }
        };
    appender.start();
    Logger logger = (Logger) LoggerFactory.getLogger(Links.class);
    logger.setLevel(Level.INFO);
    logger.setAdditive(false);
    logger.addAppender(appender);
    nodes.<AutoCloseable>keep(() -> logger.detachAppender(appender));
    return lines;
  }
}
