package io.sluice.hub.rpc;

import io.sluice.hub.call.Grant;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.time.Cancellable;
import io.sluice.wire.limit.FairShare;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.websocket.server.ServerWebSocketContainer;

/** The open WebSockets. */
final class WebSockets implements AutoCloseable {
  static final int MOST = 1_000;

  private static final Duration BETWEEN_PINGS = Duration.ofSeconds(20);

  // Admins have their own, so that other tokens cannot lock the operator out.
  private final FairShare forAdmins = new FairShare(MOST);
  private final FairShare forOthers = new FairShare(MOST);
  private final Set<WebSocketSession> open = ConcurrentHashMap.newKeySet();
  private final Cancellable pings;
  private final ServerWebSocketContainer container;
  private final WebSocketSession.Shared shared;

  WebSockets(ServerWebSocketContainer container, WebSocketSession.Shared shared) {
    this.container = container;
    this.shared = shared;
    this.pings =
        shared
            .scheduler()
            .tick("pinging WebSockets", BETWEEN_PINGS, () -> open.forEach(WebSocketSession::ping));
  }

  /** Turns the request into a WebSocket, or throws {@link HttpRefusal} and sends no answer. */
  void upgrade(Grant caller, Request request, Response response, Callback done) {
    Client client = Client.of(request);
    String token = Authenticator.tokenOf(request);
    HttpRefusal full = HttpRefusal.busy("the limit of " + MOST + " WebSockets is reached");
    FairShare.Holding place =
        (caller.isAdmin() ? forAdmins : forOthers)
            .open(
                caller.name(), FairShare.Yields.TO_SMALLER_OWNERS, () -> client.refuseLater(full));
    Request.addCompletionListener(
        request,
        failure -> {
          if (failure != null || response.getStatus() != HttpStatus.SWITCHING_PROTOCOLS_101) {
            place.close();
          }
        });
    if (!place.add(1)) {
      throw full;
    }
    WebSocketReader reader =
        new WebSocketReader(
            client,
            session -> new WebSocketSession(session, client, token, caller, shared),
            open,
            place);
    if (!container.upgrade((asked, answer, callback) -> reader, request, response, done)) {
      throw new HttpRefusal(HttpStatus.BAD_REQUEST_400, "this path takes only a WebSocket");
    }
  }

  @Override
  public void close() {
    pings.close();
  }
}
