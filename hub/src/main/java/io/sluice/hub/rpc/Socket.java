package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;
import org.eclipse.jetty.websocket.api.StatusCode;
import org.jspecify.annotations.Nullable;

/** One WebSocket: its calls, and its subscriptions. Nothing here waits for the other end. */
final class Socket {
  static final int MAX_SUBSCRIPTIONS = 32;
  static final int MAX_UNREAD_CHARACTERS = 16 << 20;

  private final Session session;
  private final String token;
  private final Credentials credentials;
  private final Dispatcher dispatcher;
  private final Executor threads;
  private final Set<String> subscribed = ConcurrentHashMap.newKeySet();
  private final AtomicLong lastSubscription = new AtomicLong();
  private final AtomicLong unread = new AtomicLong();

  Socket(
      Session session,
      String token,
      Credentials credentials,
      Dispatcher dispatcher,
      Executor threads) {
    this.session = session;
    this.token = token;
    this.credentials = credentials;
    this.dispatcher = dispatcher;
    this.threads = threads;
  }

  CompletableFuture<?> take(byte[] message) {
    Exchange exchange = new Exchange();
    return dispatcher
        .answer(message, token, exchange)
        .thenAcceptAsync(answer -> answer.ifPresent(this::sendAndForget), threads)
        .thenRun(() -> exchange.answered.complete(null));
  }

  /** Keeps a quiet connection open, through proxies too. */
  void ping() {
    session.sendPing(ByteBuffer.allocate(0), Callback.NOOP);
  }

  private CompletableFuture<?> send(JsonNode message) {
    String text = message.toString();
    if (unread.getAndAdd(text.length()) > MAX_UNREAD_CHARACTERS) {
      session.close(
          StatusCode.POLICY_VIOLATION,
          "the limit of " + MAX_UNREAD_CHARACTERS + " unread characters is reached",
          Callback.NOOP);
      return CompletableFuture.failedFuture(new IOException("the caller does not read"));
    }
    Callback.Completable written = new Callback.Completable();
    session.sendText(text, written);
    return written.whenComplete((done, error) -> unread.addAndGet(-text.length()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write ends the connection.
  private void sendAndForget(JsonNode message) {
    send(message);
  }

  /** A page at a time, so a slow reader costs one page of memory and delays only itself. */
  private void pump(String id, String notification, Subscriptions.Source source) {
    if (!session.isOpen() || !subscribed.contains(id)) {
      return;
    }
    source
        .next()
        .thenCompose(items -> credentials.check(token).thenApply(grant -> items))
        .thenComposeAsync(
            items ->
                CompletableFuture.allOf(
                    items.stream()
                        .filter(item -> subscribed.contains(id))
                        .map(item -> send(notice(notification, id, "result", item)))
                        .toArray(CompletableFuture<?>[]::new)),
            threads)
        .thenRunAsync(() -> pump(id, notification, source), threads)
        .exceptionally(
            failure -> {
              if (subscribed.remove(id) && RefusedException.in(failure).isPresent()) {
                sendAndForget(notice(notification, id, "error", Responses.describe(failure)));
              } else {
                session.close(StatusCode.SERVER_ERROR, "a subscription broke off", Callback.NOOP);
              }
              return null;
            });
  }

  private static JsonNode notice(String notification, String id, String field, JsonNode value) {
    return Responses.notification(
        notification,
        JsonNodeFactory.instance.objectNode().put("subscription", id).set(field, value));
  }

  /** The subscriptions, as the calls of one message see them. */
  private final class Exchange implements Subscriptions {
    final CompletableFuture<@Nullable Void> answered = new CompletableFuture<>();

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The pump reports its own failures.
    public String open(String notification, Source source) {
      String id = Long.toString(lastSubscription.incrementAndGet());
      synchronized (subscribed) {
        if (subscribed.size() >= MAX_SUBSCRIPTIONS) {
          throw Reason.LIMIT_EXCEEDED.exception(
              "the limit is " + MAX_SUBSCRIPTIONS + " subscriptions on a connection");
        }
        subscribed.add(id);
      }
      answered.thenRun(() -> pump(id, notification, source));
      return id;
    }

    @Override
    public boolean close(String id) {
      return subscribed.remove(id);
    }
  }
}
