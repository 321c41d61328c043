package io.sluice.hub.forward;

import io.sluice.hub.forward.AnswerWatcher.End;
import io.sluice.hub.http.Client;
import io.sluice.hub.time.Scheduler;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.jetty.server.HttpStream;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Copies a WebSocket's bytes both ways. Its two ends agree on subprotocols and extensions by
 * themselves, and see each other's frames as they were sent.
 */
final class WebSocketTunnel {
  private static final Duration LONGEST_SILENCE = Duration.ofHours(1);

  /** Once one direction has ended, the other has this long for its Close frame. */
  private static final Duration CLOSING_TIME = Duration.ofSeconds(2);

  private final Client client;
  private final RawConnection toClient;
  private final RawConnection toUpstream;
  private final AnswerWatcher watcher;
  private final Scheduler scheduler;
  private final AtomicInteger openDirections = new AtomicInteger(2);
  private final AtomicBoolean ended = new AtomicBoolean();

  WebSocketTunnel(
      Request request, RawConnection toUpstream, AnswerWatcher watcher, Scheduler scheduler) {
    this.client = Client.of(request);
    this.toUpstream = toUpstream;
    this.watcher = watcher;
    this.scheduler = scheduler;
    this.toClient =
        new RawConnection(
            request.getConnectionMetaData().getConnection().getEndPoint(),
            request.getComponents().getExecutor(),
            this::start);
  }

  /** Sends the 101. Jetty hands over the socket when the request is done. */
  void open(Request request, Response response, Callback done) {
    HopHeaders.addWebSocket(response.getHeaders());
    request.setAttribute(HttpStream.UPGRADE_CONNECTION_ATTRIBUTE, toClient);
    Request.addCompletionListener(
        request,
        failure -> {
          if (failure != null) {
            close();
          }
        });
    response.write(true, null, done);
  }

  private void start() {
    client.becomeWebSocket(refusal -> close());
    toClient.getEndPoint().setIdleTimeout(LONGEST_SILENCE.toMillis());
    toUpstream.getEndPoint().setIdleTimeout(LONGEST_SILENCE.toMillis());
    new BodyCopy(toClient, -1, toUpstream, AnswerWatcher.NONE, (end, failure) -> onDirectionEnd())
        .start();
    new BodyCopy(
            toUpstream,
            -1,
            toClient,
            watcher,
            (end, failure) -> {
              tellWatcher(end);
              onDirectionEnd();
            })
        .start();
  }

  private void onDirectionEnd() {
    if (openDirections.decrementAndGet() == 0) {
      close();
    } else {
      scheduler.after(CLOSING_TIME, this::close);
    }
  }

  private void close() {
    tellWatcher(End.CLIENT_LEFT);
    toClient.close();
    toUpstream.close();
  }

  private void tellWatcher(End end) {
    if (!ended.getAndSet(true)) {
      scheduler.background().watch("ending a WebSocket", watcher.onEnd(end));
    }
  }
}
