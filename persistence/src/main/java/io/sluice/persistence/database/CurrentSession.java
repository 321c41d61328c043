package io.sluice.persistence.database;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Hands the current session to the readers, who wait here during an outage. */
final class CurrentSession {
  private final DatabaseHealth health;

  /** Incomplete during an outage. */
  private volatile CompletableFuture<PostgresSession> session = new CompletableFuture<>();

  CurrentSession(DatabaseHealth health) {
    this.health = health;
  }

  Optional<PostgresSession> current() {
    return Optional.ofNullable(session.getNow(null));
  }

  /** Empty once the database has failed for good. */
  Optional<PostgresSession> await() {
    CompletableFuture<PostgresSession> next = session;
    if (!next.isDone()) {
      health.awaitUnlessFailed(next);
    }
    return health.failure().isEmpty() ? Optional.of(next.join()) : Optional.empty();
  }

  /** Only the writer calls this, and only while there is no session. */
  void publish(PostgresSession fresh) {
    session.complete(fresh);
  }

  /** Ends the outage, unless a reader has lost the session since. */
  synchronized void worked(PostgresSession used) {
    if (used.equals(session.getNow(null))) {
      health.resume();
    }
  }

  /** Only the first to lose a session knows the cause: the others see it closed. */
  synchronized void lose(PostgresSession broken, Throwable cause) {
    if (broken.equals(session.getNow(null))) {
      session = new CompletableFuture<>();
      health.pause(SqlErrors.describe(cause));
    }
    broken.close();
  }
}
