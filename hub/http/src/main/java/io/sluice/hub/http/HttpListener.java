package io.sluice.hub.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.server.handler.SizeLimitHandler;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.slf4j.LoggerFactory;

/**
 * A server's port. Jetty's own limits count silence, which a dripped byte ends, and stop accepting
 * when full, which keeps the honest out. So each connection is a {@link Client}.
 */
public final class HttpListener extends ServerConnector {
  /** None waits for a client. Each may hold the input of one read that is not yet counted. */
  private static final int MAX_THREADS = 32;

  private static final int MIN_THREADS = 4;
  private static final long MOST_MILLIS_BETWEEN_CHECKS = 1_000;

  /** Accepted, but not yet counted or not yet closed. */
  private static final int CONNECTIONS_IN_TRANSIT = 512;

  private final Client.Shared shared;
  private final Endpoint listening;
  private volatile boolean hidesTokens;

  /**
   * What differs between the servers.
   *
   * @param name such as "the API"
   * @param setting the one that gave the address
   * @param connections the most of strangers, and as many of known clients, if the heap allows
   * @param refusalBody what a refused client is sent
   */
  public record Kind(
      String name,
      String threadName,
      String setting,
      int connections,
      Function<HttpRefusal, JsonNode> refusalBody) {}

  /** Binds the port, for a server of its own. */
  public HttpListener(HttpConfiguration http, Kind kind, Endpoint listen, HttpLimits limits) {
    super(newServer(kind), 1, 1, new HttpConnectionFactory(http));
    http.setSendServerVersion(false);
    // That cache takes some 100 KB for each connection.
    http.setHeaderCacheSize(0);
    shared =
        new Client.Shared(
            this,
            limits,
            MemoryBudget.forAtMost(kind.connections()),
            new HttpRefusals(kind.name(), limits, kind.refusalBody()));
    ServerSocketChannel socket = Ports.bind(listen, kind.name(), kind.setting());
    listening = new Endpoint(listen.host(), socket.socket().getLocalPort());
    try {
      open(socket);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Endpoint listening() {
    return listening;
  }

  /** From now on only {@link Client#authorizationOf} can read a request's token. */
  public void hideTokensFromJetty() {
    hidesTokens = true;
  }

  /** Starts the server. The handler must not wait for a client. */
  public void serve(Handler handler) {
    SizeLimitHandler sized = new SizeLimitHandler(shared.limits().bodyBytes(), -1);
    sized.setHandler(new ClientHandler(handler, shared.refusals()));
    Server server = getServer();
    server.addConnector(this);
    server.addBean(
        new NetworkConnectionLimit(
            2 * shared.memory().connections() + CONNECTIONS_IN_TRANSIT, this));
    server.setErrorHandler(shared.refusals());
    server.setHandler(new GracefulHandler(sized));
    LifeCycle.start(server);
    checkTimes();
  }

  /** Gives the requests that are under way this long to end. */
  public void stopServer(Duration patience) {
    try {
      getServer().setStopTimeout(patience.toMillis());
      getServer().stop();
    } catch (Exception e) {
      LoggerFactory.getLogger(HttpListener.class).warn("Some requests were cut short by the stop");
    }
  }

  @Override
  protected SocketChannelEndPoint newEndPoint(
      SocketChannel channel, ManagedSelector selector, SelectionKey key) {
    Client client =
        new Client(channel, selector, key, shared, hidesTokens ? new TokenMask() : null);
    client.setIdleTimeout(getIdleTimeout());
    return client;
  }

  @Override
  protected void onEndPointClosed(EndPoint client) {
    super.onEndPointClosed(client);
    ((Client) client).onFreed();
  }

  private static Server newServer(Kind kind) {
    QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, MIN_THREADS);
    threads.setName(kind.threadName());
    return new Server(threads);
  }

  /** One look at all connections costs less than a timer for each request. */
  private void checkTimes() {
    long millis = Math.min(MOST_MILLIS_BETWEEN_CHECKS, shared.limits().requestTime().toMillis());
    getScheduler().schedule(this::checkTimes, millis, TimeUnit.MILLISECONDS);
    long now = System.nanoTime();
    getConnectedEndPoints().forEach(client -> ((Client) client).checkTime(now));
  }
}
