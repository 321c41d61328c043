package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.BusContract;
import io.sluice.wire.bus.Samples;
import io.sluice.wire.bus.WireLimits;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.extension.RegisterExtension;

class TcpBusTest extends BusContract<TcpBus> {
  @RegisterExtension final Nodes nodes = new Nodes();

  private final Map<TcpBus, PeerAddress> listening = new HashMap<>();

  @Override
  protected TcpBus start(Signer node, WireLimits limits) {
    return nodes.bus(node, limits);
  }

  @Override
  protected void connect(TcpBus from, TcpBus to, Address toNode) {
    Set<PeerStatus> before = Set.copyOf(to.peers());
    from.connect(listening.computeIfAbsent(to, bus -> Nodes.listen(bus, toNode, 0))).join();
    Samples.eventually().until(() -> !before.containsAll(to.peers()));
  }
}
