package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.call.Grant;
import io.sluice.hub.http.Client;
import io.sluice.hub.http.HttpRefusal;
import io.sluice.hub.http.Replies;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Serves {@code POST /rpc}. No thread waits for a caller. The calls of tokens that are not admins
 * start in a separate pool, so that they cannot lock the operator out.
 */
final class HttpCalls implements AutoCloseable {
  private static final int THREADS_FOR_OTHERS = 16;

  private final ExecutorService forOthers =
      Executors.newFixedThreadPool(THREADS_FOR_OTHERS, work -> new Thread(work, "rpc-token"));
  private final Map<Object, CompletableFuture<?>> unanswered = new ConcurrentHashMap<>();
  private final JsonRpcDispatcher dispatcher;
  private final UnreadAnswers unread;
  private final Executor threads;

  HttpCalls(JsonRpcDispatcher dispatcher, UnreadAnswers unread, Executor threads) {
    this.dispatcher = dispatcher;
    this.unread = unread;
    this.threads = threads;
  }

  /**
   * The future fails if no answer was sent, and the caller then sends the error. Answers are
   * written on the server's threads, not an actor's.
   */
  CompletableFuture<?> serve(Grant caller, Request request, Response response, Callback done) {
    Function<byte[], CompletableFuture<Void>> answer =
        body -> {
          Callback written = tracked(request, done);
          return dispatcher
              .answer(body, Authenticator.tokenOf(request), null)
              .thenAcceptAsync(json -> write(caller, json, response, written), threads);
        };
    return caller.isAdmin()
        ? bodyOf(request).thenCompose(answer)
        : bodyOf(request).thenComposeAsync(answer, forOthers);
  }

  /**
   * Waits until the answers are written. A stopping server drops idle connections, and one whose
   * call has waited long looks idle.
   */
  void awaitAnswers(Scheduler scheduler, Duration patience) {
    CompletableFuture<Boolean> written =
        CompletableFuture.allOf(unanswered.values().toArray(CompletableFuture<?>[]::new))
            .thenApply(all -> true);
    scheduler.completeAfter(patience, written, false).join();
  }

  @Override
  public void close() {
    forOthers.shutdownNow();
  }

  private Callback tracked(Object key, Callback done) {
    CompletableFuture<Boolean> written = new CompletableFuture<>();
    unanswered.put(key, written);
    return Callback.from(
        done,
        () -> {
          unanswered.remove(key);
          written.complete(true);
        });
  }

  private static CompletableFuture<byte[]> bodyOf(Request request) {
    MessageBuffer body = new MessageBuffer(Client.of(request));
    CompletableFuture<byte[]> whole = new CompletableFuture<>();
    Content.copy(
        request,
        (last, part, taken) -> {
          try {
            body.append(part);
          } catch (HttpRefusal why) {
            taken.failed(why);
            return;
          }
          taken.succeeded();
        },
        Callback.from(() -> whole.complete(body.take()), whole::completeExceptionally));
    return whole;
  }

  private void write(Grant caller, Optional<JsonNode> answer, Response response, Callback done) {
    if (answer.isEmpty()) {
      response.setStatus(HttpStatus.NO_CONTENT_204);
      done.succeeded();
      return;
    }
    String text = answer.get().toString();
    Optional<Runnable> release = unread.reserve(caller, Client.of(response.getRequest()), text);
    if (release.isPresent()) {
      Replies.json(response, HttpStatus.OK_200, text, Callback.from(release.get(), done));
    } else {
      JsonNode error =
          Responses.error(
              Reason.TIMED_OUT.exception(
                  UnreadAnswers.FULL + "; the request may have taken effect"));
      Replies.json(response, HttpStatus.SERVICE_UNAVAILABLE_503, error.toString(), done);
    }
  }
}
