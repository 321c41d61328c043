package io.sluice.hub.node;

import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.wire.tcp.Endpoint;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;

/** A whole node in real time. It has no {@link Network}, so calls must name their asset. */
final class GethNode extends NodeCalls implements AutoCloseable {
  private final Home home;
  private Node running;

  GethNode(Path directory, PrivateKey key, boolean hub, Address payout, ChainConfig chain) {
    super(null, directory, key.address());
    Endpoint anyPort = Endpoint.ANY_LOOPBACK_PORT;
    NodeConfig config =
        NodeConfig.withDefaults(
            hub,
            hub ? anyPort : null,
            anyPort,
            anyPort,
            payout,
            PolicyConfig.DEFAULT,
            List.of(chain));
    TestHomes.create(directory, config, key);
    home = Home.open(directory);
    running = Node.start(home, config, key, Node.Options.defaults(Clock.systemUTC()));
    RpcClient api = client(home.apiToken());
    callThrough(api);
    OpenRpcCheck.learnFrom(api);
  }

  @Override
  public void close() {
    if (running != null) {
      try (home) {
        running.close();
      }
      running = null;
    }
  }
}
