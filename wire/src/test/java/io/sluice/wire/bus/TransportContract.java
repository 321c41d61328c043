package io.sluice.wire.bus;

import static io.sluice.wire.bus.Samples.eventually;
import static io.sluice.wire.bus.Samples.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Recorder.Connected;
import io.sluice.wire.bus.Recorder.Disconnected;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What every transport does, beyond being a bus: listening, dialling, refusing and redialling. */
public abstract class TransportContract extends BusContract<Transport> {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  /** A subscribed transport. */
  protected record TestNode(
      PrivateKey key, Transport transport, Recorder hears, TransportContract suite) {
    public Address address() {
      return key.address();
    }

    public PeerAddress listen(int port) {
      return suite.listen(transport, address(), port);
    }

    /** Sends an envelope that no other equals, and waits for it to arrive. */
    public void reaches(TestNode other) {
      eventually().until(() -> transport.isConnected(other.address()));
      Envelope envelope = numbered(address(), other.address(), Samples.newWord().first() >>> 1);
      transport.publish(envelope);
      other.hears.await(envelope);
    }

    public Reason lastReason() {
      Failure failure = transport.peers().get(0).lastFailure();
      return failure == null ? null : failure.reason();
    }
  }

  private final Map<Transport, PeerAddress> listening = new HashMap<>();

  /** A port that refuses every dial until the test ends. */
  protected abstract int closedPort() throws Exception;

  @Override
  protected void connect(Transport from, Transport to, Address toNode) {
    Set<PeerStatus> before = Set.copyOf(to.peers());
    from.connect(listening.computeIfAbsent(to, bus -> listen(bus, toNode, 0))).join();
    eventually().until(() -> !before.containsAll(to.peers()));
  }

  @Test
  void aPortInUseIsNamed() {
    int port = node().listen(0).port();

    assertThatThrownBy(() -> node().listen(port))
        .hasMessageContaining(":" + port)
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(Reason.PORT_IN_USE));
  }

  @Test
  void aRefusedDialNamesItsCauseAndLeavesNothingBehind() throws Exception {
    TestNode alice = node();

    assertUnreachable(alice, at(Samples.newKey().address(), closedPort()), "refused");

    assertThat(alice.transport.peers()).isEmpty();
  }

  @Test
  void aDialThatAnotherKeyAnswersFails() {
    TestNode other = node();
    TestNode alice = node();

    assertUnreachable(
        alice,
        at(Samples.newKey().address(), other.listen(0).port()),
        "another key answered: " + other.address());

    assertThat(alice.transport.peers()).isEmpty();
    assertThat(other.hears.heard()).isEmpty();
  }

  @Test
  void aMistakenAddressDoesNotReplaceOneThatWorks() {
    PeerAddress hub = node().listen(0);
    TestNode alice = node();
    alice.transport.connect(hub).join();

    assertUnreachable(alice, at(hub.node(), node().listen(0).port()), "another key");

    assertThat(alice.transport.peers())
        .containsExactly(new PeerStatus(hub.node(), true, hub, null));
  }

  @Test
  void aNodeCannotDialItself() {
    TestNode hub = node();

    assertUnreachable(hub, hub.listen(0), "same key");
  }

  @Test
  void aFullListenerRefusesAndNamesItsLimit() {
    PeerAddress hub = node(Samples.newKey(), Samples.limitsWith("connections", 1)).listen(0);
    node().transport.connect(hub).join();

    assertUnreachable(node(), hub, "limit of 1 connections");
  }

  @Test
  void repeatedCallsShareOneConnection() {
    TestNode hub = node();
    PeerAddress address = hub.listen(0);
    TestNode alice = node();

    alice.transport.keepConnected(address);
    alice.transport.connect(address).join();
    alice.transport.connect(address).join();
    alice.reaches(hub);

    assertThat(hub.hears.heard()).containsOnlyOnce(new Connected(alice.address()));
    assertThat(hub.transport.peers())
        .containsExactly(new PeerStatus(alice.address(), true, null, null));
  }

  @Test
  void aConnectionThatThePeerEndsIsDialledAgain() {
    TestNode hub = node();
    TestNode alice = node();
    alice.transport.connect(hub.listen(0)).join();
    hub.hears.await(new Connected(alice.address()));

    hub.transport.disconnect(alice.address());

    alice.hears.awaitExactly(
        new Connected(hub.address()),
        new Disconnected(hub.address()),
        new Connected(hub.address()));
    alice.reaches(hub);
  }

  @Test
  void aDisconnectedPeerIsNoLongerDialled() {
    TestNode hub = node();
    TestNode alice = node();
    alice.transport.connect(hub.listen(0)).join();

    alice.transport.disconnect(hub.address());

    hub.hears.awaitExactly(new Connected(alice.address()), new Disconnected(alice.address()));
    alice.hears.awaitExactly(new Connected(hub.address()), new Disconnected(hub.address()));
    assertThat(alice.transport.peers()).isEmpty();
  }

  @Test
  void aKeptPeerShowsWhyItIsAwayUntilOneOfItsMachinesAnswers() throws Exception {
    TestNode hub = node();
    TestNode alice = node();
    PeerAddress gone = at(hub.address(), closedPort());

    alice.transport.keepConnected(gone);
    eventually().until(() -> alice.lastReason() == Reason.PEER_UNREACHABLE);
    assertThat(alice.transport.learnMachines(hub.address(), List.of(hub.listen(0)), false))
        .contains(gone);

    alice.reaches(hub);
    assertThat(alice.transport.peers())
        .containsExactly(new PeerStatus(hub.address(), true, gone, null));
  }

  @Test
  void aPeerMovesToAnotherMachineWithoutBeingAway() {
    TestNode leaving = node();
    TestNode staying = node(leaving.key, WireLimits.DEFAULTS);
    TestNode alice = node();
    alice.transport.connect(leaving.listen(0)).join();

    alice.transport.learnMachines(leaving.address(), List.of(staying.listen(0)), true);

    alice.hears.awaitExactly(new Connected(leaving.address()), new Connected(leaving.address()));
    leaving.hears.await(new Disconnected(alice.address()));
    alice.reaches(staying);
  }

  @Test
  void afterDiallingHasStoppedConnectionsStayAndNoneIsMade() {
    TestNode hub = node();
    TestNode alice = node();
    alice.transport.connect(hub.listen(0)).join();

    alice.transport.stopDialling();

    alice.reaches(hub);
    assertUnreachable(alice, node().listen(0), "stopping");
  }

  protected TestNode node() {
    return node(Samples.newKey(), WireLimits.DEFAULTS);
  }

  protected TestNode node(PrivateKey key, WireLimits limits) {
    TestNode node = new TestNode(key, start(key, limits), new Recorder(), this);
    node.transport.subscribe(key.address(), node.hears);
    return node;
  }

  protected static void assertUnreachable(TestNode dialer, PeerAddress peer, String words) {
    assertThatThrownBy(() -> dialer.transport.connect(peer).join())
        .cause()
        .hasMessageContainingAll(peer.toString(), words)
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(Reason.PEER_UNREACHABLE));
  }

  protected PeerAddress listen(Transport transport, Address node, int port) {
    return at(node, transport.listen(new InetSocketAddress(LOOPBACK, port)).getPort());
  }

  protected PeerAddress at(Address node, int port) {
    return new PeerAddress(node, LOOPBACK.getHostAddress(), port);
  }
}
