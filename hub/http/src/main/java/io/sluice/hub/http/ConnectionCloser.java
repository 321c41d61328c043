package io.sluice.hub.http;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** Ends a connection that is refused or too slow, and tells its client why if it still can. */
final class ConnectionCloser {
  /** How long a refused connection may stay open for its last answer. */
  private static final Duration LAST_ANSWER_TIME = Duration.ofSeconds(2);

  private final ClientEndPoint socket;
  private final ListenerContext listener;
  private final AtomicBoolean cutOff = new AtomicBoolean();
  private final AtomicReference<@Nullable Long> closeByNanos = new AtomicReference<>();
  private volatile boolean answerBegun;

  /**
   * What a connection was doing when it was refused.
   *
   * @param mayHaveTakenEffect whether a handler has its request, and waits for no more of it
   * @param closeWebSocket null unless it is a WebSocket
   */
  record Activity(
      boolean inRequest,
      boolean mayHaveTakenEffect,
      @Nullable Consumer<HttpRefusal> closeWebSocket) {}

  ConnectionCloser(ClientEndPoint socket, ListenerContext listener) {
    this.socket = socket;
    this.listener = listener;
  }

  void setAnswerBegun(boolean begun) {
    answerBegun = begun;
  }

  /** Ends the connection for this reason. Only the first call counts. */
  void cutOff(HttpRefusal why) {
    if (!socket.isOpen() || cutOff.getAndSet(true)) {
      return;
    }
    closeByNanos.set(listener.scheduler().nanoTime() + LAST_ANSWER_TIME.toNanos());
    Activity activity = socket.client().onCutOff(why);
    // A handler that waits for the body gets the refusal as a failed read, and answers by itself.
    if (activity.inRequest() && socket.getFillInterest().onFail(why)) {
      return;
    }
    listener.refusals().log(socket.client().owner(), why);
    Consumer<HttpRefusal> closeWebSocket = activity.closeWebSocket();
    if (closeWebSocket != null) {
      closeWebSocket.accept(why);
      return;
    }
    if (!answerBegun && !activity.mayHaveTakenEffect() && !socket.isOutputShutdown()) {
      send(why);
    }
    socket.close();
  }

  /** Ends the connection if it has passed one of its time limits. */
  void checkTime(long nowNanos) {
    Client client = socket.client();
    Duration limit = listener.limits().requestTime();
    // After its last answer, Jetty discards input for as long as any comes.
    if (socket.isOutputShutdown()) {
      closeByNanos.compareAndSet(null, nowNanos + limit.toNanos());
    }
    Long closeBy = closeByNanos.get();
    if (!client.isWebSocket()
        && socket.getWriteFlusher().isPending()
        && socket.getIdleFor() > limit.toMillis()) {
      listener
          .refusals()
          .log(
              client.owner(),
              new HttpRefusal(HttpStatus.REQUEST_TIMEOUT_408, "it does not read its answer"));
      socket.later(socket::close);
    } else if (closeBy != null && nowNanos - closeBy > 0) {
      socket.later(socket::close);
    } else if (client.isPastDeadline(nowNanos)) {
      client.refuseLater(listener.refusals().tooSlow());
    }
  }

  private void send(HttpRefusal why) {
    try {
      socket.flush(listener.refusals().asBytes(why));
    } catch (IOException gone) {
      // The client has hung up already.
    }
  }
}
