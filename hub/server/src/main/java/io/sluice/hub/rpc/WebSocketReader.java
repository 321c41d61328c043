package io.sluice.hub.rpc;

import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.wire.limit.FairShare;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;
import org.eclipse.jetty.websocket.api.StatusCode;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a WebSocket's messages from their parts. Jetty could do that, but with no deadline and no
 * limit over all connections. It is public since Jetty can call only a public class.
 */
public final class WebSocketReader implements Session.Listener.AutoDemanding {
  private final Client client;
  private final MessageBuffer message;
  private final Function<Session, WebSocketSession> newSocket;
  private final Set<WebSocketSession> open;
  private final FairShare.Holding place;
  private volatile @Nullable WebSocketSession socket;

  WebSocketReader(
      Client client,
      Function<Session, WebSocketSession> newSocket,
      Set<WebSocketSession> open,
      FairShare.Holding place) {
    this.client = client;
    this.message = new MessageBuffer(client);
    this.newSocket = newSocket;
    this.open = open;
    this.place = place;
  }

  @Override
  public void onWebSocketOpen(Session session) {
    WebSocketSession opened = newSocket.apply(session);
    socket = opened;
    open.add(opened);
    client.becomeWebSocket(
        why -> {
          message.take();
          session.close(statusOf(why), why.getReason(), Callback.NOOP);
        });
  }

  @Override
  public void onWebSocketPartialText(String part, boolean last) {
    take(ByteBuffer.wrap(part.getBytes(StandardCharsets.UTF_8)), last);
  }

  @Override
  public void onWebSocketPartialBinary(ByteBuffer part, boolean last, Callback taken) {
    take(part, last);
    taken.succeed();
  }

  /** Jetty has told the caller, and a close follows. */
  @Override
  public void onWebSocketError(Throwable cause) {}

  @Override
  public void onWebSocketClose(int status, String reason, Callback done) {
    if (socket != null) {
      open.remove(socket);
    }
    place.close();
    done.succeed();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It fails only once the server has stopped.
  private void take(ByteBuffer part, boolean last) {
    try {
      client.onPart(part.remaining(), last);
      message.append(part);
      if (last) {
        byte[] whole = message.take();
        client.holdMessage(0);
        Objects.requireNonNull(socket).take(whole);
      }
    } catch (HttpRefusal why) {
      client.refuseLater(client.refuse(why));
    }
  }

  private static int statusOf(HttpRefusal why) {
    return switch (why.getCode()) {
      case HttpStatus.PAYLOAD_TOO_LARGE_413 -> StatusCode.MESSAGE_TOO_LARGE;
      case HttpStatus.SERVICE_UNAVAILABLE_503 -> StatusCode.TRY_AGAIN_LATER;
      default -> StatusCode.POLICY_VIOLATION;
    };
  }
}
