package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether the database still works. An outage passes; a failure is final until it is opened again.
 */
final class DatabaseHealth {
  private static final Logger LOG = LoggerFactory.getLogger(DatabaseHealth.class);

  private final CompletableFuture<Failure> failure = new CompletableFuture<>();
  private final AtomicReference<@Nullable String> outage = new AtomicReference<>();
  private volatile boolean stopping;

  /** Returns the first failure, which may be an earlier one. */
  Failure fail(Throwable cause) {
    Failure first = Reason.STORAGE_FAILED.because("The database has failed: " + describe(cause));
    if (failure.complete(first)) {
      LOG.error("{}", first.detail());
    }
    return failure.join();
  }

  /** This and {@link #stopWaiting} each write before they read, so one sees the other. */
  void pause(String why) {
    String earlier = outage.getAndSet(why);
    if (stopping) {
      fail(new IOException(why));
    } else if (!why.equals(earlier) && !failure.isDone()) {
      LOG.warn("Waiting for the database: {}", why);
    }
  }

  void resume() {
    if (outage.getAndSet(null) != null) {
      LOG.info("The database works again");
    }
  }

  /** Turns an outage, now or later, into a failure. */
  void stopWaiting() {
    stopping = true;
    outage().ifPresent(why -> fail(new IOException(why)));
  }

  boolean isStopping() {
    return stopping;
  }

  Optional<String> outage() {
    return Optional.ofNullable(outage.get()).filter(why -> !failure.isDone());
  }

  void awaitUnlessFailed(CompletableFuture<?> event) {
    CompletableFuture.anyOf(event, failure).join();
  }

  Optional<Failure> failure() {
    return Optional.ofNullable(failure.getNow(null));
  }

  CompletionStage<Failure> whenFailed() {
    return failure.minimalCompletionStage();
  }

  static String describe(Throwable cause) {
    Optional<RefusedException> refusal = RefusedException.in(cause);
    if (refusal.isPresent()) {
      return refusal.get().failure().detail();
    }
    // The message of a more specific exception is often just a file's name.
    boolean speaksForItself = cause.getClass() == IOException.class && cause.getMessage() != null;
    return speaksForItself ? String.valueOf(cause.getMessage()) : cause.toString();
  }
}
