package io.sluice.hub.rpc;

import io.sluice.hub.call.ApiStack;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.call.WaitingCalls;
import io.sluice.hub.http.HttpLimits;
import io.sluice.hub.http.HttpListener;
import io.sluice.hub.time.Scheduler;
import io.sluice.wire.limit.Subnet;
import io.sluice.wire.tcp.Endpoint;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.websocket.server.ServerWebSocketContainer;

/**
 * Serves the API over HTTP and WebSocket, and the console, health and metrics. Neither a waiting
 * call nor a slow client holds a thread.
 */
public final class RpcServer implements AutoCloseable {
  static final int MAX_BODY_BYTES = 1 << 20;

  /** Its limit on connections is enough for all the calls that may wait. */
  private static final HttpListener.Kind KIND =
      new HttpListener.Kind(
          "the API", "rpc", "api.listen", 2 * WaitingCalls.MOST, Routes::describe);

  private static final Duration REQUEST_TIME = Duration.ofSeconds(30);
  private static final Duration IDLE_CONNECTION = Duration.ofMinutes(30);

  private static final Duration LAST_ANSWERS = Duration.ofSeconds(5);
  private static final Duration IDLE_WHEN_STOPPING = Duration.ofMillis(100);

  private final ApiStack stack;
  private final Scheduler scheduler;
  private final HttpListener listener;
  private final WebSockets sockets;
  private final HttpCalls calls;

  private RpcServer(
      Endpoint listen,
      HttpLimits limits,
      Credentials credentials,
      ApiStack stack,
      Scheduler scheduler) {
    this.listener = new HttpListener(new HttpConfiguration(), KIND, listen, limits, scheduler);
    listener.hideTokensFromJetty();
    listener.setIdleTimeout(IDLE_CONNECTION.toMillis());
    listener.setShutdownIdleTimeout(IDLE_WHEN_STOPPING.toMillis());
    ServerWebSocketContainer container = ServerWebSocketContainer.ensure(listener.getServer());
    container.setIdleTimeout(IDLE_CONNECTION);
    this.stack = stack;
    this.scheduler = scheduler;
    JsonRpcDispatcher dispatcher = new JsonRpcDispatcher(stack);
    Executor threads = listener.getExecutor();
    UnreadAnswers unread = new UnreadAnswers();
    this.calls = new HttpCalls(dispatcher, unread, threads);
    this.sockets =
        new WebSockets(
            container,
            new WebSocketSession.Shared(credentials, dispatcher, unread, threads, scheduler));
  }

  public static HttpLimits limits(List<Subnet> trustedProxies) {
    return new HttpLimits(REQUEST_TIME, MAX_BODY_BYTES, trustedProxies);
  }

  public static RpcServer start(
      Endpoint listen,
      HttpLimits limits,
      Credentials credentials,
      ApiStack stack,
      Supplier<NodeHealth> health,
      Supplier<String> metrics,
      Scheduler scheduler) {
    RpcServer server = new RpcServer(listen, limits, credentials, stack, scheduler);
    server.listener.serve(
        new Routes(new Authenticator(credentials), server.calls, server.sockets, health, metrics));
    return server;
  }

  /** Where a client on this machine sends its calls. */
  public URI url() {
    Endpoint endpoint = listener.listening();
    Endpoint local =
        endpoint.isEveryInterface() ? new Endpoint("127.0.0.1", endpoint.port()) : endpoint;
    return URI.create("http://" + local + "/rpc");
  }

  @Override
  public void close() {
    stack.drain(scheduler);
    calls.awaitAnswers(scheduler, LAST_ANSWERS);
    sockets.close();
    listener.stopServer(LAST_ANSWERS);
    calls.close();
  }
}
