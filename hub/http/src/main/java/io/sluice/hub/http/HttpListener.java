package io.sluice.hub.http;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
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
 * A server's port, which bounds the time and memory of each {@link Client}. Jetty's own limits do
 * not suffice: one byte now and then defeats its idle timeout, and at its connection limit it
 * accepts nobody, honest clients included.
 */
public final class HttpListener extends ServerConnector {
  /**
   * No thread waits for a client. They are few, since each may hold one read of uncounted input.
   */
  private static final int MAX_THREADS = 32;

  private static final int MIN_THREADS = 4;
  private static final long MOST_MILLIS_BETWEEN_CHECKS = 1_000;

  /** Room for connections that are accepted but not yet counted, or evicted but not yet closed. */
  private static final int CONNECTIONS_IN_TRANSIT = 512;

  private final ListenerContext context;
  private final Endpoint listening;
  private volatile boolean hidesTokens;
  private volatile Cancellable timeChecks = () -> {};

  /**
   * What differs between the servers.
   *
   * @param name such as "the API"
   * @param setting the flag or setting that gave its address, for an error message
   * @param connections the limit for strangers, and again for known clients, if the heap allows
   * @param refusalBody what a refused client is sent
   */
  public record Kind(
      String name,
      String threadName,
      String setting,
      int connections,
      Function<HttpRefusal, JsonNode> refusalBody) {}

  /** Binds the port, and makes a Jetty server that has only this listener. */
  public HttpListener(
      HttpConfiguration http, Kind kind, Endpoint listen, HttpLimits limits, Scheduler scheduler) {
    super(newServer(kind), 1, 1, new HttpConnectionFactory(http));
    http.setSendServerVersion(false);
    // That cache takes some 100 KB for each connection.
    http.setHeaderCacheSize(0);
    context =
        new ListenerContext(
            limits,
            MemoryBudget.forAtMost(kind.connections()),
            new HttpRefusals(kind.name(), limits, kind.refusalBody()),
            scheduler);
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
    SizeLimitHandler sized = new SizeLimitHandler(context.limits().bodyBytes(), -1);
    sized.setHandler(new ClientHandler(handler, context.refusals()));
    Server server = getServer();
    server.addConnector(this);
    server.addBean(
        new NetworkConnectionLimit(
            2 * context.memory().connections() + CONNECTIONS_IN_TRANSIT, this));
    server.setErrorHandler(context.refusals());
    server.setHandler(new GracefulHandler(sized));
    LifeCycle.start(server);
  }

  /** Gives the requests that are under way this long to end. */
  public void stopServer(Duration limit) {
    try {
      getServer().setStopTimeout(limit.toMillis());
      getServer().stop();
    } catch (Exception e) {
      LoggerFactory.getLogger(HttpListener.class).warn("Some requests were cut short by the stop");
    }
  }

  @Override
  protected SocketChannelEndPoint newEndPoint(
      SocketChannel channel, ManagedSelector selector, SelectionKey key) {
    ClientEndPoint socket =
        new ClientEndPoint(
            channel, selector, key, this, context, hidesTokens ? new TokenMask() : null);
    socket.setIdleTimeout(getIdleTimeout());
    return socket;
  }

  @Override
  protected void onEndPointClosed(EndPoint socket) {
    super.onEndPointClosed(socket);
    ((ClientEndPoint) socket).client().onFreed();
  }

  @Override
  protected void doStart() throws Exception {
    super.doStart();
    long millis = Math.min(MOST_MILLIS_BETWEEN_CHECKS, context.limits().requestTime().toMillis());
    timeChecks =
        context
            .scheduler()
            .tick("timing HTTP clients", Duration.ofMillis(millis), this::checkTimes);
  }

  @Override
  protected void doStop() throws Exception {
    timeChecks.close();
    super.doStop();
  }

  private static Server newServer(Kind kind) {
    QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, MIN_THREADS);
    threads.setName(kind.threadName());
    return new Server(threads);
  }

  /** One pass over all connections costs less than a timer for each request. */
  private void checkTimes() {
    long now = context.scheduler().nanoTime();
    getConnectedEndPoints().forEach(socket -> ((ClientEndPoint) socket).client().checkTime(now));
  }
}
