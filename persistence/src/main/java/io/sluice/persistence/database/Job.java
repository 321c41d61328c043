package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.RefusedException;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/** A callback on its way through the database. Its outcome is held back until it is durable. */
final class Job<T extends @Nullable Object> {
  private final HandleCallback<T, RuntimeException> callback;
  private final JournalInserts.@Nullable Row onlyRow;
  private final CompletableFuture<T> future = new CompletableFuture<>();
  private @Nullable T result;
  private @Nullable Throwable error;

  Job(HandleCallback<T, RuntimeException> callback) {
    this(callback, null);
  }

  Job(HandleCallback<T, RuntimeException> callback, JournalInserts.@Nullable Row onlyRow) {
    this.callback = callback;
    this.onlyRow = onlyRow;
  }

  /**
   * The row, if all that the callback does is append it. A writer may then append it together with
   * others.
   */
  Optional<JournalInserts.Row> onlyRow() {
    return Optional.ofNullable(onlyRow);
  }

  void markAppended() {
    error = null;
  }

  CompletableFuture<T> future() {
    return future;
  }

  /** Runs the callback, and tells whether it succeeded. A later run replaces the outcome. */
  boolean run(Handle handle) {
    return run(handle, () -> {});
  }

  /** The same, with a last step that can still fail the job. */
  boolean run(Handle handle, Step last) {
    error = null;
    try {
      result = callback.withHandle(handle);
      last.run();
      return true;
    } catch (Throwable e) {
      error = SqlErrors.withoutValues(e);
      return false;
    }
  }

  Optional<Throwable> error() {
    return Optional.ofNullable(error);
  }

  void complete() {
    if (error == null) {
      future.complete(result);
    } else {
      future.completeExceptionally(error);
    }
  }

  void refuse(Failure failure) {
    future.completeExceptionally(new RefusedException(failure));
  }

  interface Step {
    void run() throws SQLException;
  }
}
