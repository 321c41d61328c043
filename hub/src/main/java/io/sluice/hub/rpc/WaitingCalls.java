package io.sluice.hub.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.Call;
import io.sluice.rpc.Handler;
import io.sluice.rpc.Layer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** The layer that bounds the calls under way, and ends them when the node stops. */
final class WaitingCalls implements Layer {
  static final int MOST = 20_000;

  // Apart, so that no lesser token can lock the operator out.
  private final Semaphore forAdmins = new Semaphore(MOST);
  private final Semaphore forOthers = new Semaphore(MOST);
  private final Map<Long, CompletableFuture<JsonNode>> waiting = new ConcurrentHashMap<>();
  private final AtomicLong lastCall = new AtomicLong();
  private volatile boolean draining;

  @Override
  public CompletableFuture<JsonNode> handle(Call call, Handler next) {
    if (draining) {
      throw Reason.SHUTTING_DOWN.exception("the node is stopping");
    }
    Semaphore places = ApiCall.of(call).grant().isAdmin() ? forAdmins : forOthers;
    if (!places.tryAcquire()) {
      throw Reason.BUSY.exception("the limit of " + MOST + " waiting calls is reached");
    }
    CompletableFuture<JsonNode> answer = next.handle(call).copy();
    long number = lastCall.incrementAndGet();
    waiting.put(number, answer);
    return answer.whenComplete(
        (result, failure) -> {
          waiting.remove(number);
          places.release();
        });
  }

  /** Refuses new calls, gives the waiting ones this long, and answers those that are left. */
  void drain(Duration patience) {
    draining = true;
    CompletableFuture.allOf(waiting.values().toArray(CompletableFuture<?>[]::new))
        .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(late -> null)
        .join();
    waiting
        .values()
        .forEach(
            call ->
                call.completeExceptionally(
                    Reason.TIMED_OUT.exception(
                        "the node is stopping; the request may still take effect, so look once it runs again")));
  }
}
