package io.sluice.wire.tcp;

import io.sluice.protocol.crypto.Signer;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.TransportContract;
import io.sluice.wire.bus.WireLimits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import org.junit.jupiter.api.extension.RegisterExtension;

class TcpBusTest extends TransportContract {
  @RegisterExtension final Nodes nodes = new Nodes();

  @Override
  protected Transport start(Signer node, WireLimits limits) {
    return nodes.bus(node, limits);
  }

  @Override
  protected int closedPort() throws IOException {
    Socket notListening = nodes.keep(new Socket());
    notListening.bind(new InetSocketAddress(Nodes.LOOPBACK, 0));
    return notListening.getLocalPort();
  }
}
