package io.sluice.hub.node;

import io.micrometer.core.instrument.MeterRegistry;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.checkout.CheckoutViews;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.util.List;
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

  /** Opens the checkout page's own port, and gives where it listens. */
  Endpoint startCheckout(
      Endpoint listen, List<Subnet> trustedProxies, CheckoutViews views, Scheduler scheduler);

  @Override
  void close();
}
