package io.sluice.wire.inprocess;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.BusContract;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WireLimits;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class InProcessBusTest extends BusContract<InProcessBus> {
  private final InProcessNetwork network = new InProcessNetwork();

  @Override
  protected InProcessBus start(Signer node, WireLimits limits) {
    return network.join(node.address(), limits);
  }

  @Override
  protected void connect(InProcessBus from, InProcessBus to, Address toNode) {
    from.connect(toNode).join();
  }

  @AfterEach
  void closeNetwork() {
    network.close();
  }

  @Test
  void aNodeThatHasNotJoinedIsUnreachable() {
    InProcessBus bus = start(Samples.newKey(), WireLimits.DEFAULTS);

    assertThatThrownBy(() -> bus.connect(Samples.newKey().address()).join())
        .cause()
        .isInstanceOfSatisfying(
            RefusedException.class, e -> assertThat(e.reason()).isEqualTo(Reason.PEER_UNREACHABLE));
  }

  @Test
  void aBacklogPastTheOutboundLimitEndsTheConnection() {
    Address sender = Samples.newKey().address();
    Address reader = Samples.newKey().address();
    InProcessBus bus = network.join(sender, Samples.limitsWith("outboundBytes", 1_000));
    network.join(reader, WireLimits.DEFAULTS);
    bus.connect(reader).join();
    Semaphore stall = new Semaphore(0);
    network.run(stall::acquireUninterruptibly);

    LongStream.range(0, 100).forEach(n -> bus.publish(Samples.numbered(sender, reader, n)));
    stall.release();

    Samples.eventually().until(() -> !bus.isConnected(reader));
  }
}
