package io.sluice.wire.inprocess;

import static io.sluice.wire.bus.Samples.eventually;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Recorder.Connected;
import io.sluice.wire.bus.Recorder.Disconnected;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.TransportContract;
import io.sluice.wire.bus.WireLimits;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class InProcessBusTest extends TransportContract {
  private final InProcessNetwork network = new InProcessNetwork();

  @Override
  protected Transport start(Signer node, WireLimits limits) {
    return network.join(node.address(), limits);
  }

  @Override
  protected int closedPort() {
    return 1;
  }

  @AfterEach
  void closeNetwork() {
    network.close();
  }

  @Test
  void aNodeThatRestartsOnItsPortIsDialledAgain() {
    TestNode hub = node();
    PeerAddress address = hub.listen(0);
    TestNode alice = node();
    alice.transport().connect(address).join();
    hub.transport().close();
    eventually().until(() -> alice.lastReason() == Reason.PEER_UNREACHABLE);

    TestNode restarted = node(hub.key(), WireLimits.DEFAULTS);
    restarted.listen(address.port());

    alice.reaches(restarted);
  }

  @Test
  void anIsolatedNodeIsAwayUntilItIsReconnected() {
    TestNode hub = node();
    PeerAddress address = hub.listen(0);
    TestNode alice = node();
    alice.transport().connect(address).join();

    network.isolate(hub.address());
    assertUnreachable(alice, address, "no route");
    assertUnreachable(hub, alice.listen(0), "no route");
    network.reconnect(hub.address());

    alice
        .hears()
        .awaitExactly(
            new Connected(hub.address()),
            new Disconnected(hub.address()),
            new Connected(hub.address()));
  }

  @Test
  void aBacklogPastTheOutboundLimitEndsTheConnection() {
    TestNode sender = node(Samples.newKey(), Samples.limitsWith("outboundBytes", 1_000));
    TestNode reader = node();
    sender.transport().connect(reader.listen(0)).join();
    Semaphore stall = new Semaphore(0);
    network.run(stall::acquireUninterruptibly);

    LongStream.range(0, 100)
        .mapToObj(n -> Samples.numbered(sender.address(), reader.address(), n))
        .forEach(sender.transport()::publish);
    stall.release();

    sender.hears().await(new Disconnected(reader.address()));
  }
}
