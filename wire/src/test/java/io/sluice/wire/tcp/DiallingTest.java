package io.sluice.wire.tcp;

import static io.sluice.wire.bus.Samples.eventually;
import static io.sluice.wire.bus.Samples.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Recorder.Connected;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.tcp.Nodes.Node;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Dialling where only sockets can go wrong. {@link TcpBusTest} has what every transport does. */
class DiallingTest {
  private static final boolean SOAK = Boolean.getBoolean("sluice.soak");

  @RegisterExtension final Nodes nodes = new Nodes();

  @Test
  void aServerThatIsNoNodeIsNamed() throws IOException {
    ServerSocket server = nodes.keep(new ServerSocket(0, 1, Nodes.LOOPBACK));
    CompletableFuture<Void> dial =
        nodes.dialer().bus().connect(Nodes.at(Samples.newKey().address(), server.getLocalPort()));

    nodes
        .keep(server.accept())
        .getOutputStream()
        .write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(StandardCharsets.US_ASCII));

    assertThatThrownBy(dial::join).hasMessageContaining("TLS 1.3");
  }

  @Test
  void closingFailsADialUnderWayAndAnyLater() throws IOException {
    ServerSocket silent = nodes.keep(new ServerSocket(0, 1, Nodes.LOOPBACK));
    PeerAddress peer = Nodes.at(Samples.newKey().address(), silent.getLocalPort());
    Node alice = nodes.dialer();
    CompletableFuture<Void> dial = alice.bus().connect(peer);

    alice.bus().close();

    assertThatThrownBy(dial::join).hasMessageContaining("stopping");
    assertUnreachable(alice, peer, "stopping");
  }

  @Test
  void aPeerIsDialledAgainUntilItIsBack() {
    Node hub = nodes.listener();
    Proxy proxy = nodes.proxy(hub.at(), Proxy.Mode.PASS_THROUGH);
    Node standIn = nodes.listener();
    Node alice = nodes.dialer();
    alice.connect(proxy.address());

    proxy.pointAt(standIn.at());
    hub.bus().close();
    eventually().until(() -> lastReason(alice) == Reason.WRONG_PEER);
    Node restarted = nodes.listener(hub.key(), WireLimits.DEFAULTS);
    proxy.pointAt(restarted.at());

    alice
        .hears()
        .awaitExactly(
            new Connected(hub.address()),
            new Disconnected(hub.address()),
            new Connected(hub.address()));
    alice.reaches(restarted);
  }

  @Test
  void aKeptPeerIsDialledUntilItFirstAnswers() {
    Node hub = nodes.listener();
    Proxy proxy =
        nodes.proxy(Nodes.at(hub.address(), nodes.listener().at().port()), Proxy.Mode.PASS_THROUGH);
    Node alice = nodes.dialer();

    alice.bus().keepConnected(proxy.address());
    eventually().until(() -> lastReason(alice) == Reason.WRONG_PEER);
    assertThat(alice.bus().peers().get(0).connected()).isFalse();
    proxy.pointAt(hub.at());

    alice.hears().awaitExactly(new Connected(hub.address()));
  }

  @Test
  void nodesThatDialEachOtherAtOnceSettleWithoutADisconnection() {
    for (int round = 0; round < (SOAK ? 300 : 10); round++) {
      Node one = nodes.listener();
      Node other = nodes.listener();

      CompletableFuture.allOf(one.bus().connect(other.at()), other.bus().connect(one.at())).join();

      one.reaches(other);
      other.reaches(one);
      one.reaches(other);
      for (Node node : List.of(one, other)) {
        assertThat(node.hears().heard())
            .noneMatch(Disconnected.class::isInstance)
            .filteredOn(Connected.class::isInstance)
            .hasSizeBetween(1, 2);
      }
    }
  }

  @Test
  void theLowerAddressesDialWinsInEitherOrder() {
    List<PrivateKey> keys = lowAndHighKeys();
    Node low = nodes.listener(keys.get(0), WireLimits.DEFAULTS);
    Node high = nodes.listener(keys.get(1), WireLimits.DEFAULTS);

    high.connect(low.at());
    low.connect(high.at());
    high.connect(nodes.proxy(low.at(), Proxy.Mode.PASS_THROUGH).address());
    high.bus().publish(numbered(high.address(), low.address(), 1));

    low.hears()
        .awaitExactly(
            new Connected(high.address()),
            new Connected(high.address()),
            numbered(high.address(), low.address(), 1));
  }

  @Test
  void aRestartedPeerReplacesItsDeadConnectionAtOnce() throws IOException {
    Node hub = nodes.listener(Samples.newKey(), Samples.limitsWith("connections", 1));
    ScriptedPeer dead = nodes.scriptedPeer(hub);
    Node restarted = nodes.dialer(dead.key(), WireLimits.DEFAULTS);

    restarted.connect(hub.at());
    dead.expectShutdown(Reason.DUPLICATE_CONNECTION, "another connection");
    restarted.bus().publish(numbered(dead.address(), hub.address(), 1));

    hub.hears()
        .awaitExactly(
            new Connected(dead.address()),
            new Connected(dead.address()),
            numbered(dead.address(), hub.address(), 1));
  }

  @Test
  void aRestartOverridesTheRuleOfTheLowerAddress() throws IOException {
    List<PrivateKey> keys = lowAndHighKeys();
    Node low = nodes.listener(keys.get(0), WireLimits.DEFAULTS);
    low.connect(nodes.listener(keys.get(1), WireLimits.DEFAULTS).at());
    Node restarted = nodes.dialer(keys.get(1), WireLimits.DEFAULTS);

    restarted.connect(low.at());

    restarted.reaches(low);
    low.reaches(restarted);
  }

  @Test
  void manyBusesShareTheSameThreads() {
    Node hub = nodes.listener();
    List<Node> peers = Stream.generate(nodes::dialer).limit(SOAK ? 2_000 : 20).toList();

    for (Node peer : peers) {
      peer.bus().keepConnected(hub.at());
    }

    for (Node peer : peers) {
      peer.hears().await(new Connected(hub.address()));
      peer.reaches(hub);
    }
    assertThat(hub.bus().peers()).hasSameSizeAs(peers);
  }

  static void assertUnreachable(Node dialer, PeerAddress peer, String words) {
    assertThatThrownBy(() -> dialer.connect(peer))
        .cause()
        .hasMessageContainingAll(peer.toString(), words)
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(Reason.PEER_UNREACHABLE));
  }

  private static Reason lastReason(Node node) {
    Failure failure = node.bus().peers().get(0).lastFailure();
    return failure == null ? null : failure.reason();
  }

  private static List<PrivateKey> lowAndHighKeys() {
    return Stream.generate(Samples::newKey)
        .limit(2)
        .sorted(Comparator.comparing(PrivateKey::address))
        .toList();
  }
}
