package io.sluice.protocol.failure;

/** An expected failure with a named cause. Users see its message, never its stack. */
public final class RefusedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient Failure failure;

  public RefusedException(Failure failure) {
    super(failure.detail(), null, true, false);
    this.failure = failure;
  }

  public Failure failure() {
    return failure;
  }

  public Reason reason() {
    return failure.reason();
  }
}
