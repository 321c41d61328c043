package io.sluice.hub.http;

import io.sluice.wire.limit.FairShare;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What a connection keeps for the request that is being served. */
final class OpenRequest {
  private final AtomicReference<Runnable> whenClosed = new AtomicReference<>(() -> {});

  /** Guarded by the {@link Client}. */
  private FairShare.@Nullable Holding place;

  /** False if there is no such place for it. */
  boolean take(FairShare.Holding wanted) {
    place = wanted;
    return wanted.add(1);
  }

  void yieldTo(FairShare.Yields next) {
    if (place != null) {
      place.yieldTo(next);
    }
  }

  void end() {
    if (place != null) {
      place.close();
    }
  }

  void whenConnectionCloses(Runnable action) {
    whenClosed.set(action);
  }

  /** Runs each action only once, however often it is called. */
  void onConnectionClosed() {
    whenClosed.getAndSet(() -> {}).run();
  }
}
