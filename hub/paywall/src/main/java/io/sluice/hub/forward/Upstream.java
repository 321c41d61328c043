package io.sluice.hub.forward;

import io.sluice.hub.http.ClientBuffers;
import io.sluice.hub.time.Scheduler;
import java.net.URI;
import java.time.Duration;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.client.UpgradeProtocolHandler;
import org.eclipse.jetty.client.transport.HttpClientTransportOverHTTP;
import org.eclipse.jetty.http.HttpCookieStore;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.component.ContainerLifeCycle;

/** The server that a proxy passes requests on to. It starts and stops with the proxy's own. */
public final class Upstream extends ContainerLifeCycle {
  /** For each pool. A proxy lets no more requests through, so hardly any waits for a connection. */
  public static final int MAX_CONNECTIONS = 1_024;

  private static final int MAX_HEADER_BYTES = 32 << 10;

  private final URI url;
  private final Scheduler scheduler;
  private final HttpClient client;
  private final OutageLog outages = new OutageLog(Upstream.class, "The upstream", "gave no answer");

  /** {@code silence} is how long the upstream may send nothing. */
  public Upstream(URI url, Duration silence, Server proxy, Scheduler scheduler) {
    this.url = url;
    this.scheduler = scheduler;
    HttpClientTransportOverHTTP transport = new HttpClientTransportOverHTTP();
    // That cache takes some 100 KB for each connection.
    transport.setHeaderCacheSize(0);
    transport.setHeaderCacheCaseSensitive(true);
    client = new HttpClient(transport);
    client.setExecutor(proxy.getThreadPool());
    client.setByteBufferPool(new ClientBuffers());
    client.setFollowRedirects(false);
    client.setHttpCookieStore(new HttpCookieStore.Empty());
    client.setMaxConnectionsPerDestination(MAX_CONNECTIONS);
    client.setMaxRequestsQueuedPerDestination(4 * MAX_CONNECTIONS);
    client.setUserAgentField(null);
    client.setDefaultRequestContentType(null);
    client.setMaxRequestHeadersSize(2 * MAX_HEADER_BYTES);
    client.setMaxResponseHeadersSize(4 * MAX_HEADER_BYTES);
    client.setIdleTimeout(silence.toMillis());
    addBean(client);
    proxy.addBean(this);
  }

  /** Takes a URL with or without a path, which then goes before that of each request. */
  public static URI parseUrl(String text) {
    if (text.matches("https?://[^@?#]+")) {
      URI url = URI.create(text.replaceFirst("/+$", ""));
      if (url.getHost() != null) {
        return url;
      }
    }
    throw new IllegalArgumentException(
        "expected a URL such as http://127.0.0.1:8000, with no password or query");
  }

  /** The settings with which a proxy's listener leaves requests and answers as they are. */
  public static HttpConfiguration listenerSettings() {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendDateHeader(false);
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    http.setMaxResponseHeaderSize(5 * MAX_HEADER_BYTES);
    // Otherwise Jetty respells common values, such as a charset's name.
    http.setHeaderCacheCaseSensitive(true);
    // Jetty would refuse paths that APIs really use, such as %2F.
    http.setUriCompliance(UriCompliance.UNSAFE);
    return http;
  }

  public URI url() {
    return url;
  }

  HttpClient client() {
    return client;
  }

  Scheduler scheduler() {
    return scheduler;
  }

  OutageLog outages() {
    return outages;
  }

  /** The client's start adds decoders, and handlers that would answer a 401 or a redirect. */
  @Override
  protected void doStart() throws Exception {
    super.doStart();
    client.getContentDecoderFactories().clear();
    client.getProtocolHandlers().clear();
    client.getProtocolHandlers().put(new OnwardRequest.InterimAnswers());
    client.getProtocolHandlers().put(new UpgradeProtocolHandler());
  }
}
