package io.sluice.hub.call;

import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.Reason;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The layer that bounds the calls under way, and ends them when the node stops. */
public final class WaitingCalls implements CallLayer {
  public static final int MOST = 20_000;

  // Admins have their own, so that other tokens cannot lock the operator out.
  private final Slots forAdmins = new Slots();
  private final Slots forOthers = new Slots();
  private final Map<Long, CompletableFuture<ApiResult>> waiting = new ConcurrentHashMap<>();
  private final AtomicLong lastCall = new AtomicLong();
  private volatile boolean draining;

  /**
   * The slots for waiting calls. A call cannot be evicted to make room for another token, so there
   * is a reserve. A token gets a slot from the reserve only while it holds fewer than are left
   * there.
   */
  private static final class Slots {
    private static final int RESERVE = MOST / 2;

    private final Map<String, Integer> byToken = new HashMap<>();
    private int taken;

    synchronized boolean take(String token) {
      if (taken >= MOST && byToken.getOrDefault(token, 0) >= MOST + RESERVE - taken) {
        return false;
      }
      taken++;
      byToken.merge(token, 1, Integer::sum);
      return true;
    }

    synchronized void giveBack(String token) {
      taken--;
      byToken.computeIfPresent(token, (same, held) -> held == 1 ? null : held - 1);
    }
  }

  @Override
  public CompletableFuture<ApiResult> handle(ApiCall call, CallHandler next) {
    if (draining) {
      throw Reason.SHUTTING_DOWN.exception("the node is stopping");
    }
    Slots slots = call.from().grant().isAdmin() ? forAdmins : forOthers;
    if (!slots.take(call.caller())) {
      throw Reason.BUSY.exception("the limit of " + MOST + " waiting calls is reached");
    }
    CompletableFuture<ApiResult> answer = next.handle(call).copy();
    long number = lastCall.incrementAndGet();
    waiting.put(number, answer);
    return answer.whenComplete(
        (result, failure) -> {
          waiting.remove(number);
          slots.giveBack(call.caller());
        });
  }

  /** Refuses new calls, gives the waiting ones this long, and answers those that are left. */
  void drain(Scheduler scheduler, Duration patience) {
    draining = true;
    scheduler.until(waiting::isEmpty, patience).join();
    waiting
        .values()
        .forEach(
            call ->
                call.completeExceptionally(
                    Reason.TIMED_OUT.exception(
                        "the node is stopping; the request may still take effect, so look once it runs again")));
  }
}
