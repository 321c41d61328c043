package io.sluice.hub.rpc;

import akka.stream.javadsl.Source;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.sluice.hub.call.Credentials;
import io.sluice.hub.call.Grant;
import io.sluice.hub.call.Subscriptions;
import io.sluice.hub.http.Client;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import org.eclipse.jetty.websocket.api.Callback;
import org.eclipse.jetty.websocket.api.Session;
import org.eclipse.jetty.websocket.api.StatusCode;
import org.jspecify.annotations.Nullable;

/** One WebSocket: its calls, and its subscriptions. Nothing here waits for the other end. */
final class WebSocketSession {
  static final int MAX_SUBSCRIPTIONS = 32;
  static final int MAX_UNREAD_CHARACTERS = 16 << 20;

  private static final Backoff WHILE_BUSY =
      Backoff.endless(Duration.ofSeconds(1), Duration.ofSeconds(1));

  private final Session session;
  private final Client client;
  private final String token;
  private final Grant caller;
  private final Shared shared;

  /**
   * One permit for each subscription. It is free again only once the subscription has stopped
   * reading.
   */
  private final Semaphore permits = new Semaphore(MAX_SUBSCRIPTIONS);

  private final Set<String> subscribed = ConcurrentHashMap.newKeySet();
  private final AtomicLong lastSubscription = new AtomicLong();
  private final AtomicLong unread = new AtomicLong();

  /** What all sockets use. */
  record Shared(
      Credentials credentials,
      JsonRpcDispatcher dispatcher,
      UnreadAnswers unread,
      Executor threads,
      Scheduler scheduler) {}

  WebSocketSession(Session session, Client client, String token, Grant caller, Shared shared) {
    this.session = session;
    this.client = client;
    this.token = token;
    this.caller = caller;
    this.shared = shared;
  }

  CompletableFuture<?> take(byte[] message) {
    MessageSubscriptions subscriptions = new MessageSubscriptions();
    return shared
        .dispatcher()
        .answer(message, token, subscriptions)
        .thenAcceptAsync(answer -> answer.ifPresent(this::sendAndForget), shared.threads())
        .thenRun(() -> subscriptions.answered.complete(null));
  }

  /** Keeps a quiet connection open, through proxies too, for as long as its token holds. */
  void ping() {
    session.sendPing(ByteBuffer.allocate(0), Callback.NOOP);
    shared
        .credentials()
        .check(token)
        .exceptionally(
            failure -> {
              if (is(Reason.UNAUTHORIZED, failure)) {
                session.close(
                    StatusCode.POLICY_VIOLATION, "the token is revoked or expired", Callback.NOOP);
              }
              return caller;
            });
  }

  private CompletableFuture<?> send(JsonNode message) {
    String text = message.toString();
    Optional<Runnable> release =
        unread.getAndAdd(text.length()) > MAX_UNREAD_CHARACTERS
            ? Optional.empty()
            : shared.unread().reserve(caller, client, text);
    if (release.isEmpty()) {
      session.close(StatusCode.POLICY_VIOLATION, UnreadAnswers.FULL, Callback.NOOP);
      return CompletableFuture.failedFuture(new IOException("the caller does not read"));
    }
    Callback.Completable written = new Callback.Completable();
    session.sendText(text, written);
    return written.whenComplete(
        (done, error) -> {
          unread.addAndGet(-text.length());
          release.get().run();
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A failed write ends the connection.
  private void sendAndForget(JsonNode message) {
    send(message);
  }

  /**
   * Sends a subscription's items a page at a time, so a slow reader costs one page of memory and
   * delays only itself.
   */
  private void sendPages(String id, String notification, Subscriptions.Source source) {
    if (!session.isOpen() || !subscribed.contains(id)) {
      permits.release();
      return;
    }
    source
        .next()
        .thenCompose(items -> checkToken().thenApply(grant -> items))
        .thenComposeAsync(
            items ->
                CompletableFuture.allOf(
                    items.stream()
                        .filter(item -> subscribed.contains(id))
                        .map(
                            item -> send(notice(notification, id, "result", Mappings.toJson(item))))
                        .toArray(CompletableFuture<?>[]::new)),
            shared.threads())
        .thenRunAsync(() -> sendPages(id, notification, source), shared.threads())
        .exceptionally(
            failure -> {
              permits.release();
              if (RefusedException.in(failure).isEmpty()) {
                session.close(StatusCode.SERVER_ERROR, "a subscription broke off", Callback.NOOP);
              } else if (subscribed.remove(id)) {
                sendAndForget(notice(notification, id, "error", Responses.describe(failure)));
              }
              return null;
            });
  }

  /**
   * Checks the token again. An outage of the database delays a subscription, and does not end it.
   */
  private CompletableFuture<Grant> checkToken() {
    return shared
        .scheduler()
        .retry(
            WHILE_BUSY,
            failure -> is(Reason.BUSY, failure) && session.isOpen(),
            () -> shared.credentials().check(token));
  }

  private static boolean is(Reason reason, Throwable failure) {
    return RefusedException.in(failure).filter(refusal -> refusal.reason() == reason).isPresent();
  }

  private static JsonNode notice(String notification, String id, String field, JsonNode value) {
    return Responses.notification(
        notification,
        JsonNodeFactory.instance.objectNode().put("subscription", id).set(field, value));
  }

  /** The subscriptions, as the calls of one message see them. */
  private final class MessageSubscriptions implements Subscriptions {
    final CompletableFuture<@Nullable Void> answered = new CompletableFuture<>();

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // sendPages reports its own failures.
    public String open(String notification, Source source) {
      String id = Long.toString(lastSubscription.incrementAndGet());
      if (!permits.tryAcquire()) {
        throw Reason.LIMIT_EXCEEDED.exception(
            "the limit is " + MAX_SUBSCRIPTIONS + " subscriptions on a connection");
      }
      subscribed.add(id);
      answered.thenRun(() -> sendPages(id, notification, source));
      return id;
    }

    @Override
    public boolean close(String id) {
      return subscribed.remove(id);
    }
  }
}
