package io.sluice.wire.tcp;

import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.WebEndpoint;
import io.sluice.wire.web.WebSite;
import java.net.InetSocketAddress;
import java.util.List;

class WebSocketBusTest extends TcpBusTest {
  @Override
  protected PeerAddress listen(Transport transport, Address node, int port) {
    InetSocketAddress address = new InetSocketAddress(Nodes.LOOPBACK, port);
    return at(node, transport.listenWeb(address, List.of(), WebSite.EMPTY).getPort());
  }

  @Override
  protected PeerAddress at(Address node, int port) {
    return new PeerAddress(
        node, new WebEndpoint(false, Nodes.LOOPBACK.getHostAddress(), port, "/"));
  }
}
