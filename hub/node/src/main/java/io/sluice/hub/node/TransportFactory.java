package io.sluice.hub.node;

import io.sluice.hub.config.NodeConfig;
import io.sluice.protocol.crypto.Signer;
import io.sluice.wire.bus.Transport;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.tcp.IoThreads;
import io.sluice.wire.tcp.TcpBus;

/** Gives a node its connections. A test can put several nodes on one in-process network. */
@FunctionalInterface
public interface TransportFactory {
  /** Whatever else it starts, it adds to the parts. */
  Transport open(Teardown parts, NodeConfig config, Signer signer);

  static Transport tcp(Teardown parts, NodeConfig config, Signer signer) {
    IoThreads threads =
        parts.add(new IoThreads(config.hub() ? Runtime.getRuntime().availableProcessors() : 1));
    // In a cluster, what a peer sends to the channels of a dead machine waits in memory until they
    // have moved.
    WireLimits limits =
        config.machine() == null
            ? WireLimits.DEFAULTS
            : WireLimits.DEFAULTS.withBytesPerSecond(8 << 20);
    return new TcpBus(signer, limits, threads);
  }
}
