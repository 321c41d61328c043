package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether the database still works. An outage passes; a failure is final until it is opened again.
 */
final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final CompletableFuture<Failure> failure = new CompletableFuture<>();
  private volatile @Nullable String outage;
  private boolean waiting = true;

  /** Returns the first failure, which may be an earlier one. */
  Failure fail(Throwable cause) {
    Failure first = Reason.STORAGE_FAILED.because("The database has failed: " + describe(cause));
    if (failure.complete(first)) {
      LOG.error("{}", first.detail());
    }
    return failure.join();
  }

  synchronized void pause(String why) {
    if (!waiting) {
      fail(new IOException(why));
    } else if (!why.equals(outage) && !failure.isDone()) {
      LOG.warn("Waiting for the database: {}", why);
    }
    outage = why;
  }

  synchronized void resume() {
    if (outage != null) {
      outage = null;
      LOG.info("The database works again");
    }
  }

  synchronized void stopWaiting() {
    waiting = false;
    outage().ifPresent(this::pause);
  }

  synchronized boolean isStopping() {
    return !waiting;
  }

  Optional<String> outage() {
    return Optional.ofNullable(outage).filter(why -> !failure.isDone());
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
