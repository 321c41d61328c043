package io.sluice.hub.time;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads errors, and words them for those who are told. */
public final class Faults {
  private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

  private Faults() {}

  /**
   * For a step that follows the start of a payment or a transaction. A refusal of the step, such as
   * {@code BUSY} for a read, must not pass for word that nothing was done.
   */
  public static <T> CompletableFuture<T> afterStart(String started, CompletableFuture<T> step) {
    return step.exceptionallyCompose(
        error ->
            CompletableFuture.failedFuture(
                RefusedException.certainIn(error)
                    .<Throwable>map(
                        refusal ->
                            Reason.TIMED_OUT.exception(
                                started + " was started, but then: " + refusal.getMessage()))
                    .orElse(error)));
  }

  /**
   * What a peer is told of an error. One from storage names our files, which are none of its
   * business.
   */
  public static Failure forPeer(Throwable error, String otherwise) {
    Optional<RefusedException> refusal =
        RefusedException.in(error).filter(known -> known.reason() != Reason.STORAGE_FAILED);
    if (refusal.isEmpty()) {
      LOG.error("A peer is told that {}", otherwise, error);
    }
    return refusal
        .map(RefusedException::failure)
        .orElseGet(() -> Reason.UNSPECIFIED.because(otherwise));
  }

  /** What a future failed with, without the wrapper that a later stage adds. */
  public static Throwable causeOf(Throwable error) {
    Throwable cause = error.getCause();
    return error instanceof CompletionException && cause != null ? cause : error;
  }
}
