package io.sluice.hub.time;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Calls that wait for some kind of news, and hold no thread. */
public final class Waiters<T> {
  private final Map<Object, Waiter<T>> waiting = new ConcurrentHashMap<>();

  private final Scheduler scheduler;

  public Waiters(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  private record Waiter<T>(Predicate<T> wanted, CompletableFuture<Void> heard) {}

  /** Completes at the first such news, or when the time is up. */
  public CompletableFuture<Void> until(Predicate<T> wanted, Duration patience) {
    Object key = new Object();
    CompletableFuture<Void> heard = new CompletableFuture<>();
    waiting.put(key, new Waiter<>(wanted, heard));
    return scheduler
        .completeAfter(patience, heard)
        .whenComplete((either, error) -> waiting.remove(key));
  }

  public void tell(T news) {
    waiting.values().stream()
        .filter(waiter -> waiter.wanted().test(news))
        .forEach(waiter -> waiter.heard().complete(null));
  }

  public void fail(RuntimeException why) {
    waiting.values().forEach(waiter -> waiter.heard().completeExceptionally(why));
  }
}
