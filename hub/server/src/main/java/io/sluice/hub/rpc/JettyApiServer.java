package io.sluice.hub.rpc;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.node.ApiServer;
import io.sluice.hub.time.Scheduler;
import java.net.URI;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives a node its HTTP port, and its metrics in Prometheus's format. */
public final class JettyApiServer implements ApiServer {
  private final PrometheusMeterRegistry metrics =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private @Nullable RpcServer server;

  @Override
  public MeterRegistry metrics() {
    return metrics;
  }

  @Override
  public URI start(
      NodeConfig config,
      Credentials credentials,
      ApiStack stack,
      Supplier<NodeHealth> health,
      Scheduler scheduler) {
    new JvmMemoryMetrics().bindTo(metrics);
    server =
        RpcServer.start(
            config.apiListen(),
            RpcServer.limits(config.proxies().api()),
            credentials,
            stack,
            health,
            metrics::scrape,
            scheduler);
    return server.url();
  }

  @Override
  public void close() {
    if (server != null) {
      server.close();
    }
  }
}
