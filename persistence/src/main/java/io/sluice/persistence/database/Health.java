package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether the database still works. A failure is final until it is opened again. */
final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final CompletableFuture<Failure> failure = new CompletableFuture<>();

  /** Returns the first failure, which may be an earlier one. */
  Failure fail(Throwable cause) {
    Failure first = Reason.STORAGE_FAILED.because("The database has failed: " + describe(cause));
    if (failure.complete(first)) {
      LOG.error("{}", first.detail());
    }
    return failure.join();
  }

  Optional<Failure> failure() {
    return Optional.ofNullable(failure.getNow(null));
  }

  CompletionStage<Failure> whenFailed() {
    return failure.minimalCompletionStage();
  }

  static String describe(Throwable cause) {
    // The message of a more specific exception is often just a file's name.
    boolean speaksForItself = cause.getClass() == IOException.class && cause.getMessage() != null;
    return speaksForItself ? String.valueOf(cause.getMessage()) : cause.toString();
  }
}
