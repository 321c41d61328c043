package io.sluice.hub.paywall;

import io.sluice.hub.http.Replies;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.Scheduler;

/**
 * Answers a request whose body may still be arriving, and then discards that body for a moment.
 * Closing a socket with unread input resets it, and a buyer that is still sending would get an
 * error in place of the 402.
 */
final class EarlyReply {
  private static final Duration LONGEST_DISCARD = Duration.ofSeconds(10);
  private static final int MOST_READS_AHEAD = 16;

  private EarlyReply() {}

  static void send(Request request, Response response, int status, String json, Callback done) {
    // A buyer that expects status 100 sends no body after any other.
    if (request.getHeaders().contains(HttpHeader.EXPECT) || discardArrived(request)) {
      Replies.json(response, status, json, done);
      return;
    }
    Request unread =
        new Request.Wrapper(request) {
          @Override
          public boolean consumeAvailable() {
            return false;
          }
        };
    // The body may outlast the wait, so the buyer must not count on the connection.
    response.getHeaders().put(HttpHeader.CONNECTION, "close");
    Replies.json(
        new Response.Wrapper(unread, response),
        status,
        json,
        Callback.from(() -> discardBody(request, done), done::failed));
  }

  /** Whether that was all of the body. */
  private static boolean discardArrived(Request request) {
    for (int reads = 0; reads < MOST_READS_AHEAD; reads++) {
      Content.Chunk chunk = request.read();
      if (chunk == null) {
        return false;
      }
      chunk.release();
      if (chunk.isLast()) {
        return true;
      }
    }
    return false;
  }

  private static void discardBody(Request request, Callback done) {
    Scheduler.Task limit =
        request
            .getComponents()
            .getScheduler()
            .schedule(() -> request.fail(new TimeoutException()), LONGEST_DISCARD);
    Content.Source.consumeAll(
        request,
        Callback.from(
            () -> {
              limit.cancel();
              done.succeeded();
            }));
  }
}
