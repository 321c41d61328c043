package io.sluice.hub.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.HttpStatus;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Serves {@code POST /rpc}. Reading and writing block, so callers other than admins do that on
 * threads of their own, and cannot lock the operator out.
 */
final class HttpCalls implements AutoCloseable {
  private static final int THREADS_FOR_OTHERS = 16;

  private final ExecutorService forOthers =
      Executors.newFixedThreadPool(THREADS_FOR_OTHERS, work -> new Thread(work, "rpc-token"));
  private final Semaphore places = new Semaphore(WaitingCalls.MOST);
  private final Map<Object, CompletableFuture<?>> unanswered = new ConcurrentHashMap<>();
  private final Gate gate;
  private final Dispatcher dispatcher;
  private final Unread unread;
  private final Executor threads;

  private record Reply(HttpStatus status, String body, Runnable written) {}

  HttpCalls(Gate gate, Dispatcher dispatcher, Unread unread, Executor threads) {
    this.gate = gate;
    this.dispatcher = dispatcher;
    this.unread = unread;
    this.threads = threads;
  }

  /**
   * Answers are made and written on the server's threads: an actor's must never wait for a socket.
   */
  void serve(Context context) {
    Grant caller = gate.admit(context);
    if (caller.isAdmin()) {
      context.future(
          () -> tracked(answer(context, caller).thenAccept(reply -> write(context, reply))));
    } else if (places.tryAcquire()) {
      context.future(
          () ->
              tracked(
                  completedFuture(caller)
                      .thenComposeAsync(same -> answer(context, caller), forOthers)
                      .thenAcceptAsync(reply -> write(context, reply), forOthers)
                      .whenComplete((done, error) -> places.release())));
    } else {
      throw Reason.BUSY.exception(
          "the limit of " + WaitingCalls.MOST + " waiting requests is reached");
    }
  }

  /**
   * A stopping server drops the connections that have long been quiet, so their answers must go
   * first.
   */
  void awaitAnswers(Duration patience) {
    CompletableFuture.allOf(unanswered.values().toArray(CompletableFuture<?>[]::new))
        .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(late -> null)
        .join();
  }

  @Override
  public void close() {
    forOthers.shutdownNow();
  }

  private CompletableFuture<?> tracked(CompletableFuture<?> request) {
    Object key = new Object();
    unanswered.put(key, request);
    return request.whenComplete((done, error) -> unanswered.remove(key));
  }

  private CompletableFuture<Reply> answer(Context context, Grant caller) {
    byte[] body;
    try {
      body = context.req().getInputStream().readNBytes(RpcServer.MAX_BODY_BYTES + 1);
    } catch (IOException e) {
      return completedFuture(
          refusal(HttpStatus.BAD_REQUEST, Errors.PARSE_ERROR.exception("the body broke off")));
    }
    if (body.length > RpcServer.MAX_BODY_BYTES) {
      return completedFuture(
          refusal(
              HttpStatus.CONTENT_TOO_LARGE,
              Errors.INVALID_REQUEST.exception(
                  "the body passes the size limit of " + RpcServer.MAX_BODY_BYTES + " bytes")));
    }
    return dispatcher
        .answer(body, Gate.tokenOf(context.header(Header.AUTHORIZATION)), null)
        .thenApplyAsync(
            answer ->
                answer
                    .map(json -> replyOf(caller, json.toString()))
                    .orElse(new Reply(HttpStatus.NO_CONTENT, "", () -> {})),
            threads);
  }

  private Reply replyOf(Grant caller, String text) {
    return unread
        .reserve(caller, text)
        .map(release -> new Reply(HttpStatus.OK, text, release))
        .orElseGet(
            () ->
                refusal(
                    HttpStatus.SERVICE_UNAVAILABLE,
                    Reason.TIMED_OUT.exception(
                        "the limit of "
                            + Unread.MOST_CHARACTERS
                            + " unread characters is reached; the request may have taken effect")));
  }

  private static Reply refusal(HttpStatus status, RuntimeException why) {
    return new Reply(status, Responses.error(why).toString(), () -> {});
  }

  private static void write(Context context, Reply reply) {
    byte[] bytes = reply.body().getBytes(StandardCharsets.UTF_8);
    try {
      context.status(reply.status());
      if (bytes.length > 0) {
        context.contentType(ContentType.APPLICATION_JSON).res().setContentLength(bytes.length);
        context.res().getOutputStream().write(bytes);
      }
    } catch (IOException gone) {
      // The caller has hung up.
    } finally {
      reply.written().run();
    }
  }
}
