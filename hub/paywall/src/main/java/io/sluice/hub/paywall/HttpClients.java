package io.sluice.hub.paywall;

import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.client.transport.HttpClientTransportOverHTTP;

/**
 * The paywall's clients, to its node and to its service. Jetty gives the requests of each tag
 * connections and a queue of their own, which keeps paid work apart from free work.
 */
final class HttpClients {
  static final String PAID = "paid";
  static final String FREE = "free";

  /**
   * For each tag. {@link PaymentHandler} lets no more requests through, so hardly any is queued.
   */
  static final int MAX_CONNECTIONS = 1_024;

  private HttpClients() {}

  static HttpClient create() {
    HttpClientTransportOverHTTP transport = new HttpClientTransportOverHTTP();
    // That cache takes some 100 KB for each connection.
    transport.setHeaderCacheSize(0);
    HttpClient client = new HttpClient(transport);
    client.setFollowRedirects(false);
    client.setMaxConnectionsPerDestination(MAX_CONNECTIONS);
    client.setMaxRequestsQueuedPerDestination(4 * MAX_CONNECTIONS);
    return client;
  }
}
