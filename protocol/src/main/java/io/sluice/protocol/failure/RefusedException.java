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

  public Failure failure() {
    return failure;
  }

  public Reason reason() {
    return failure.reason();
  }
}
