package io.sluice.persistence.database;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Hands the current session to the readers, who wait here during an outage. */
final class PostgresLink {
  private final Health health;
  private @Nullable PostgresSession session;
  private CompletableFuture<Void> restored = new CompletableFuture<>();

  PostgresLink(Health health) {
    this.health = health;
  }

  synchronized Optional<PostgresSession> current() {
    return Optional.ofNullable(session);
  }

  /** Empty once the database has failed for good. */
  Optional<PostgresSession> await() {
    while (health.failure().isEmpty()) {
      CompletableFuture<Void> next;
      synchronized (this) {
        if (session != null) {
          return Optional.of(session);
        }
        next = restored;
      }
      health.awaitUnlessFailed(next);
    }
    return Optional.empty();
  }

  synchronized void publish(PostgresSession fresh) {
    session = fresh;
    restored.complete(null);
    restored = new CompletableFuture<>();
  }

  /** Ends the outage, unless a reader has lost the session since. */
  synchronized void worked(PostgresSession used) {
    if (used.equals(session)) {
      health.resume();
    }
  }

  /** Only the first to lose a session knows the cause: the others see it closed. */
  synchronized void lose(PostgresSession broken, Throwable cause) {
    if (broken.equals(session)) {
      session = null;
      health.pause(SqlErrors.describe(cause));
    }
    broken.close();
  }
}
