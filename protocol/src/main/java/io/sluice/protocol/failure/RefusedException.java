package io.sluice.protocol.failure;

import java.util.Optional;

/** An expected failure with a named cause. Users see its message, never its stack. */
public final class RefusedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient Failure failure;

  public RefusedException(Failure failure) {
    super(failure.detail(), null, true, false);
    this.failure = failure;
  }

  /** The refusal behind an error, however a future has wrapped it. */
  public static Optional<RefusedException> in(Throwable error) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof RefusedException refusal) {
        return Optional.of(refusal);
      }
    }
    return Optional.empty();
  }

  /** The refusal behind an error, if it says that the call has changed nothing. */
  public static Optional<RefusedException> certainIn(Throwable error) {
    return in(error).filter(refusal -> !refusal.reason().mayHaveHappened());
  }

  public Failure failure() {
    return failure;
  }

  public Reason reason() {
    return failure.reason();
  }
}
