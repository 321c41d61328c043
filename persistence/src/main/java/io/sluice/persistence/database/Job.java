package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import org.h2.jdbc.JdbcException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/** A callback on its way through the database. Its outcome is held back until it is durable. */
final class Job<T extends @Nullable Object> {
  private final HandleCallback<T, RuntimeException> callback;
  private final CompletableFuture<T> future = new CompletableFuture<>();
  private @Nullable T result;
  private @Nullable Throwable error;

  Job(HandleCallback<T, RuntimeException> callback) {
    this.callback = callback;
  }

  CompletableFuture<T> future() {
    return future;
  }

  /** Runs the callback, and tells whether it succeeded. */
  boolean run(Handle handle) {
    try {
      result = callback.withHandle(handle);
      return true;
    } catch (Throwable e) {
      error = withoutValues(e);
      return false;
    }
  }

  void announce() {
    if (error == null) {
      future.complete(result);
    } else {
      future.completeExceptionally(error);
    }
  }

  void refuse(Failure failure) {
    future.completeExceptionally(new RefusedException(failure));
  }

  /** H2 quotes the values that break a type or a constraint, and a value may be a secret. */
  private static Throwable withoutValues(Throwable error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof SQLException sql
          && cause instanceof JdbcException h2
          && (sql.getSQLState().startsWith("22") || sql.getSQLState().startsWith("23"))) {
        Throwable plain =
            new IllegalStateException(
                "A value breaks a type or constraint (SQL state %s) in: %s"
                    .formatted(sql.getSQLState(), h2.getSQL()));
        plain.setStackTrace(error.getStackTrace());
        return plain;
      }
    }
    return error;
  }
}
