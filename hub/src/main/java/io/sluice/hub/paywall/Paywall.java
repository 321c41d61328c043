package io.sluice.hub.paywall;

import io.sluice.hub.config.Endpoint;
import io.sluice.hub.rpc.Ports;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.component.LifeCycle;
import org.slf4j.LoggerFactory;

/** A running paywall. It stores nothing itself: its node knows which payments are spent. */
public final class Paywall implements AutoCloseable {
  static final Duration BUYER_SILENCE = Duration.ofSeconds(60);
  static final int MAX_HEADER_BYTES = 32 << 10;

  private static final Duration LAST_ANSWERS = Duration.ofSeconds(30);
  private static final Duration IDLE_WHEN_STOPPING = Duration.ofSeconds(1);
  private static final int MAX_CONNECTIONS = 10_000;

  private final Server server = new Server();
  private final Endpoint listening;

  /** What it stands in front of, and who is paid. */
  public record Setup(Endpoint listen, URI upstream, PriceList prices, Address payee) {
    /** Takes an upstream with or without a path, which then goes before that of each request. */
    public static URI parseUpstream(String text) {
      if (text.matches("https?://[^@?#]+")) {
        URI url = URI.create(text.replaceFirst("/+$", ""));
        if (url.getHost() != null) {
          return url;
        }
      }
      throw new IllegalArgumentException(
          "expected a URL such as http://127.0.0.1:8000, with no password or query");
    }

    String base() {
      return upstream.toString();
    }
  }

  private Paywall(Setup setup, Supplier<Optional<URI>> nodeUrl, String token) {
    ServerSocketChannel socket = Ports.bind(setup.listen(), "the paywall", "--listen");
    listening = new Endpoint(setup.listen().host(), socket.socket().getLocalPort());
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    http.setSendDateHeader(false);
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    http.setMaxResponseHeaderSize(4 * MAX_HEADER_BYTES);
    // RequestPath judges these, and lets through those that APIs really use, such as %2F.
    http.setUriCompliance(UriCompliance.UNSAFE);
    ServerConnector connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    connector.setIdleTimeout(BUYER_SILENCE.toMillis());
    connector.setShutdownIdleTimeout(IDLE_WHEN_STOPPING.toMillis());
    HttpClient toNode = new HttpClient();
    toNode.setExecutor(server.getThreadPool());
    toNode.setFollowRedirects(false);
    server.addBean(toNode);
    server.addBean(new NetworkConnectionLimit(MAX_CONNECTIONS, connector));
    server.addConnector(connector);
    server.setHandler(
        new GracefulHandler(
            new Toll(setup, new NodeLink(toNode, nodeUrl, token), new Forwarder(setup))));
    server.setStopTimeout(LAST_ANSWERS.toMillis());
    try {
      connector.open(socket);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** It asks for the node's URL again whenever the node does not answer. */
  public static Paywall start(Setup setup, Supplier<Optional<URI>> nodeUrl, String token) {
    Paywall paywall = new Paywall(setup, nodeUrl, token);
    LifeCycle.start(paywall.server);
    return paywall;
  }

  public Endpoint listening() {
    return listening;
  }

  /** Gives the requests that are under way some time to end. */
  @Override
  public void close() {
    try {
      server.stop();
    } catch (Exception e) {
      LoggerFactory.getLogger(Paywall.class).warn("Some requests were cut short by the stop");
    }
  }
}
