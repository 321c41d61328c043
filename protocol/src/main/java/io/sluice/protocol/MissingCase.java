package io.sluice.protocol;

/**
 * Ends a chain of {@code instanceof} tests that is meant to cover a sealed type. Java 17 cannot
 * check such a chain, so {@code SealedDispatchTest} checks every method that calls {@link #of}.
 */
public final class MissingCase {
  private MissingCase() {}

  /**
   * The exception to throw. It names only classes, since the value may hold a secret.
   *
   * @param sealedType must be a class literal, which is how the test knows the type
   */
  public static <T> IllegalStateException of(Class<T> sealedType, T value) {
    return new IllegalStateException(
        "a dispatch on " + sealedType.getName() + " has no case for " + value.getClass().getName());
  }
}
