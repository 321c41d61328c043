package io.sluice.hub.rpc;

import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.websocket.WsConfig;
import io.javalin.websocket.WsContext;
import io.sluice.protocol.failure.Reason;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The open WebSockets. */
final class Sockets implements AutoCloseable {
  static final int MOST = 1_000;

  private static final String CALLER = "caller";
  private static final Duration BETWEEN_PINGS = Duration.ofSeconds(20);

  private final Map<String, Socket> open = new ConcurrentHashMap<>();
  private final ScheduledExecutorService pings =
      Executors.newSingleThreadScheduledExecutor(work -> new Thread(work, "rpc-ping"));
  private final Socket.Shared shared;

  @SuppressWarnings("FutureReturnValueIgnored") // A ping reports no failure.
  Sockets(Socket.Shared shared) {
    this.shared = shared;
    pings.scheduleWithFixedDelay(
        () -> open.values().forEach(Socket::ping),
        BETWEEN_PINGS.toSeconds(),
        BETWEEN_PINGS.toSeconds(),
        TimeUnit.SECONDS);
  }

  void admit(Context upgrade, Grant caller) {
    if (open.values().stream().filter(socket -> socket.isAdmins() == caller.isAdmin()).count()
        >= MOST) {
      throw Reason.BUSY.exception("the limit of " + MOST + " WebSockets is reached");
    }
    upgrade.attribute(CALLER, caller);
  }

  void serve(WsConfig route) {
    route.onConnect(
        context ->
            open.put(
                context.sessionId(),
                new Socket(
                    context.session,
                    Gate.tokenOf(context.header(Header.AUTHORIZATION)),
                    Objects.requireNonNull(context.attribute(CALLER)),
                    shared)));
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
