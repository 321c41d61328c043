package io.sluice.hub.rpc;

import io.javalin.http.Header;
import io.javalin.websocket.WsConfig;
import io.javalin.websocket.WsContext;
import io.sluice.protocol.failure.Reason;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The open WebSockets. */
final class Sockets implements AutoCloseable {
  static final int MOST = 1_000;

  private static final Duration BETWEEN_PINGS = Duration.ofSeconds(20);

  private final Map<String, Socket> open = new ConcurrentHashMap<>();
  private final ScheduledExecutorService pings =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "rpc-ping"));
  private final Credentials credentials;
  private final Dispatcher dispatcher;
  private final Executor threads;

  @SuppressWarnings("FutureReturnValueIgnored") // A ping reports no failure.
  Sockets(Credentials credentials, Dispatcher dispatcher, Executor threads) {
    this.credentials = credentials;
    this.dispatcher = dispatcher;
    this.threads = threads;
    pings.scheduleWithFixedDelay(
        () -> open.values().forEach(Socket::ping),
        BETWEEN_PINGS.toSeconds(),
        BETWEEN_PINGS.toSeconds(),
        TimeUnit.SECONDS);
  }

  void requireRoom() {
    if (open.size() >= MOST) {
      throw Reason.BUSY.exception("the limit of " + MOST + " WebSockets is reached");
    }
  }

  void serve(WsConfig route) {
    route.onConnect(
        context ->
            open.put(
                context.sessionId(),
                new Socket(
                    context.session,
                    Gate.tokenOf(context.header(Header.AUTHORIZATION)),
                    credentials,
                    dispatcher,
                    threads)));
    route.onMessage(context -> take(context, context.message().getBytes(StandardCharsets.UTF_8)));
    route.onBinaryMessage(
        context -> {
          byte[] message = new byte[context.data().remaining()];
          context.data().get(message);
          take(context, message);
        });
    // Jetty has told the caller, and a close follows.
    route.onError(context -> {});
    route.onClose(context -> open.remove(context.sessionId()));
  }

  @Override
  public void close() {
    pings.shutdownNow();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It fails only once the server has stopped.
  private void take(WsContext context, byte[] message) {
    Socket socket = open.get(context.sessionId());
    if (socket != null) {
      socket.take(message);
    }
  }
}
