package io.sluice.hub.rpc;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.checkout.CheckoutViews;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.http.HttpListener;
import io.sluice.hub.node.ApiServer;
import io.sluice.hub.time.Scheduler;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives a node its HTTP port, and its metrics in Prometheus's format. */
public final class JettyApiServer implements ApiServer {
  private final PrometheusMeterRegistry metrics =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private @Nullable RpcServer server;
  private @Nullable HttpListener checkout;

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
  public Endpoint startCheckout(
      Endpoint listen, List<Subnet> trustedProxies, CheckoutViews views, Scheduler scheduler) {
    checkout = CheckoutServer.listen(listen, trustedProxies, views, scheduler);
    return checkout.listening();
  }

  @Override
  public void close() {
    if (checkout != null) {
      checkout.stopServer(Duration.ofSeconds(1));
    }
    if (server != null) {
      server.close();
    }
  }
}
