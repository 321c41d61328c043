package io.sluice.hub.rpc;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the answers that wait for callers other than admins to read them, over all connections.
 */
final class Unread {
  static final long MOST_CHARACTERS = 64 << 20;

  private final AtomicLong characters = new AtomicLong();

  /** Gives what to run once the text is written, or nothing if there is no room for it. */
  Optional<Runnable> reserve(Grant caller, String text) {
    if (caller.isAdmin()) {
      return Optional.of(() -> {});
    }
    Runnable release = () -> characters.addAndGet(-text.length());
    if (characters.getAndAdd(text.length()) > MOST_CHARACTERS) {
      release.run();
      return Optional.empty();
    }
    return Optional.of(release);
  }
}
