package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.HttpStatus;
import io.sluice.hub.config.Endpoint;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.channels.ServerSocketChannel;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/**
 * Serves the API over HTTP and WebSocket, and the console, health and metrics. A waiting call holds
 * no thread.
 */
public final class RpcServer implements AutoCloseable {
  static final int MAX_BODY_BYTES = 1 << 20;

  private static final int MAX_THREADS = 32;
  private static final int MIN_THREADS = 4;

  private static final Duration IDLE_CONNECTION = Duration.ofMinutes(30);

  private static final Duration LAST_ANSWERS = Duration.ofSeconds(5);
  private static final Duration IDLE_WHEN_STOPPING = Duration.ofMillis(100);

  private final QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, MIN_THREADS);
  private final Gate gate;
  private final ApiStack stack;
  private final Sockets sockets;
  private final HttpCalls calls;
  private final Endpoint endpoint;
  private final Javalin javalin;

  private RpcServer(
      Endpoint listen,
      Credentials credentials,
      ApiStack stack,
      Supplier<Health> health,
      Supplier<String> metrics) {
    ServerSocketChannel socket = Ports.bind(listen, "the API", "api.listen");
    this.gate = new Gate(credentials);
    this.stack = stack;
    Dispatcher dispatcher = new Dispatcher(stack);
    Unread unread = new Unread();
    this.calls = new HttpCalls(gate, dispatcher, unread, threads);
    this.sockets = new Sockets(new Socket.Shared(credentials, dispatcher, unread, threads));
    this.endpoint = new Endpoint(listen.host(), socket.socket().getLocalPort());
    threads.setName("rpc");
    this.javalin =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.http.asyncTimeout = 0;
              config.http.prefer405over404 = true;
              config.http.compressionStrategy = CompressionStrategy.NONE;
              config.jetty.threadPool = threads;
              config.jetty.modifyServer(server -> server.setStopTimeout(LAST_ANSWERS.toMillis()));
              config.jetty.addConnector((server, http) -> connector(server, http, socket));
              config.jetty.modifyWebSocketServletFactory(
                  factory -> {
                    factory.setMaxTextMessageSize(MAX_BODY_BYTES);
                    factory.setMaxBinaryMessageSize(MAX_BODY_BYTES);
                    factory.setIdleTimeout(IDLE_CONNECTION);
                  });
              config.routes.exception(RefusedException.class, RpcServer::refuse);
              config.routes.post("/rpc", calls::serve);
              config.routes.wsBeforeUpgrade(context -> sockets.admit(context, gate.admit(context)));
              config.routes.ws("/ws", sockets::serve);
              config.routes.get("/", context -> ConsoleFiles.serve(context, "index.html"));
              config.routes.get(
                  "/console/{file}",
                  context -> ConsoleFiles.serve(context, context.pathParam("file")));
              config.routes.get("/metrics", context -> serveMetrics(context, metrics));
              config.routes.get(
                  "/health", context -> serveHealth(context, health.get(), Health::ready));
              config.routes.get(
                  "/health/live", context -> serveHealth(context, health.get(), Health::live));
            });
  }

  public static RpcServer start(
      Endpoint listen,
      Credentials credentials,
      ApiStack stack,
      Supplier<Health> health,
      Supplier<String> metrics) {
    RpcServer server = new RpcServer(listen, credentials, stack, health, metrics);
    server.javalin.start();
    return server;
  }

  /** Where a client on this machine sends its calls. */
  public URI url() {
    Endpoint local =
        endpoint.isEveryInterface() ? new Endpoint("127.0.0.1", endpoint.port()) : endpoint;
    return URI.create("http://" + local + "/rpc");
  }

  @Override
  public void close() {
    stack.drain();
    calls.awaitAnswers(LAST_ANSWERS);
    sockets.close();
    javalin.stop();
    calls.close();
  }

  private static ServerConnector connector(
      Server server, HttpConfiguration http, ServerSocketChannel socket) {
    ServerConnector connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    connector.setIdleTimeout(IDLE_CONNECTION.toMillis());
    connector.setShutdownIdleTimeout(IDLE_WHEN_STOPPING.toMillis());
    try {
      connector.open(socket);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return connector;
  }

  /** For a request that never became a call. */
  private static void refuse(RefusedException refusal, Context context) {
    HttpStatus status =
        switch (refusal.reason()) {
          case UNAUTHORIZED -> HttpStatus.UNAUTHORIZED;
          case FORBIDDEN -> HttpStatus.FORBIDDEN;
          default -> HttpStatus.SERVICE_UNAVAILABLE;
        };
    if (status == HttpStatus.UNAUTHORIZED) {
      context.header(Header.WWW_AUTHENTICATE, "Bearer");
    }
    send(context, status, Responses.error(refusal));
  }

  private void serveMetrics(Context context, Supplier<String> metrics) {
    if (!gate.admit(context).hasAny(Set.of(Scope.READ))) {
      throw Access.forbidden("/metrics", Set.of(Scope.READ));
    }
    context.contentType("text/plain; version=0.0.4; charset=utf-8").result(metrics.get());
  }

  private static void serveHealth(Context context, Health health, Predicate<Health> asked) {
    send(
        context,
        asked.test(health) ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE,
        health.toJson());
  }

  private static void send(Context context, HttpStatus status, JsonNode body) {
    context
        .status(status)
        .contentType(ContentType.APPLICATION_JSON)
        .result(body.toString().getBytes(StandardCharsets.UTF_8));
  }
}
