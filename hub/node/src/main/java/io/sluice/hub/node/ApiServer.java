package io.sluice.hub.node;

import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.time.Scheduler;
import java.net.URI;
import java.util.function.Supplier;

/**
 * Serves one node's API over HTTP. The server's module provides it, so {@code sluice-peer} opens no
 * port.
 */
public interface ApiServer extends AutoCloseable {
  /** Where the node records the metrics that the server shows. */
  MeterRegistry metrics();

  /** Gives the URL for clients on this machine. */
  URI start(
      NodeConfig config,
      Credentials credentials,
      ApiStack stack,
      Supplier<NodeHealth> health,
      Scheduler scheduler);

  @Override
  void close();
}
