package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.HttpStatus;
import io.sluice.hub.config.Endpoint;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnresolvedAddressException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/**
 * Serves {@code POST /rpc}, {@code GET /health} and {@code GET /metrics}. A waiting call holds no
 * thread.
 */
public final class RpcServer implements AutoCloseable {
  static final int MAX_BODY_BYTES = 1 << 20;

  private static final int MAX_THREADS = 32;
  private static final int MIN_THREADS = 4;
  private static final int ACCEPT_BACKLOG = 4_096;
  private static final Duration IDLE_CONNECTION = Duration.ofMinutes(30);
  private static final Duration DRAIN_PATIENCE = Duration.ofSeconds(2);
  private static final Duration LAST_ANSWERS = Duration.ofSeconds(5);
  private static final Duration IDLE_WHEN_STOPPING = Duration.ofMillis(100);
  private static final String BEARER = "Bearer ";

  private final QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, MIN_THREADS);
  private final Bytes32 tokenHash;
  private final Dispatcher dispatcher;
  private final Endpoint endpoint;
  private final Javalin javalin;

  private RpcServer(
      Endpoint listen,
      String token,
      RpcMethods methods,
      Supplier<Health> health,
      Supplier<String> metrics) {
    this.tokenHash = hash(token);
    this.dispatcher = new Dispatcher(methods);
    ServerSocketChannel socket = bind(listen);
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
              config.routes.post("/rpc", this::serveCall);
              config.routes.get("/metrics", context -> serveMetrics(context, metrics));
              config.routes.get(
                  "/health", context -> serveHealth(context, health.get(), Health::ready));
              config.routes.get(
                  "/health/live", context -> serveHealth(context, health.get(), Health::live));
            });
  }

  public static RpcServer start(
      Endpoint listen,
      String token,
      RpcMethods methods,
      Supplier<Health> health,
      Supplier<String> metrics) {
    RpcServer server = new RpcServer(listen, token, methods, health, metrics);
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
    dispatcher.drain(DRAIN_PATIENCE);
    javalin.stop();
  }

  /** Binding first makes a busy port one clear error, with no half-started server to undo. */
  private static ServerSocketChannel bind(Endpoint listen) {
    try {
      ServerSocketChannel socket = ServerSocketChannel.open();
      try {
        return socket.bind(new InetSocketAddress(listen.host(), listen.port()), ACCEPT_BACKLOG);
      } catch (IOException | RuntimeException e) {
        socket.close();
        throw e;
      }
    } catch (BindException e) {
      throw Reason.PORT_IN_USE.exception(
          "the API cannot listen on " + listen + " (api.listen): " + e.getMessage());
    } catch (IOException | UnresolvedAddressException e) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "the API cannot listen on " + listen + " (api.listen): not an address of this machine");
    }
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

  /** Answers a request that lacks the token. */
  private boolean turnAway(Context context) {
    if (isAuthorized(context.header(Header.AUTHORIZATION))) {
      return false;
    }
    String problem = "send the token in the node's api-token file as Authorization: Bearer TOKEN";
    context.header(Header.WWW_AUTHENTICATE, "Bearer");
    send(context, HttpStatus.UNAUTHORIZED, Responses.error(Reason.UNAUTHORIZED.exception(problem)));
    return true;
  }

  private void serveMetrics(Context context, Supplier<String> metrics) {
    if (!turnAway(context)) {
      context.contentType("text/plain; version=0.0.4; charset=utf-8").result(metrics.get());
    }
  }

  private void serveCall(Context context) throws IOException {
    if (turnAway(context)) {
      return;
    }
    byte[] body = context.req().getInputStream().readNBytes(MAX_BODY_BYTES + 1);
    if (body.length > MAX_BODY_BYTES) {
      String problem = "the body passes the size limit of " + MAX_BODY_BYTES + " bytes";
      RpcException tooLarge = new RpcException(RpcException.INVALID_REQUEST, problem);
      send(context, HttpStatus.CONTENT_TOO_LARGE, Responses.error(tooLarge));
      return;
    }
    // The answer is written on the server's threads: an actor's must never wait for a socket.
    context.future(
        () -> dispatcher.answer(body).thenAcceptAsync(answer -> reply(context, answer), threads));
  }

  private static void reply(Context context, Optional<JsonNode> answer) {
    answer.ifPresentOrElse(
        json -> send(context, HttpStatus.OK, json), () -> context.status(HttpStatus.NO_CONTENT));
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

  /** Compares hashes in constant time, so that timing shows neither the token nor its length. */
  private boolean isAuthorized(@Nullable String header) {
    return header != null
        && header.regionMatches(/* ignoreCase= */ true, 0, BEARER, 0, BEARER.length())
        && MessageDigest.isEqual(
            tokenHash.toBytes(), hash(header.substring(BEARER.length()).strip()).toBytes());
  }

  private static Bytes32 hash(String token) {
    return Hashes.sha256(token.getBytes(StandardCharsets.UTF_8));
  }
}
