package io.sluice.hub.time;

/** A timer, or repeated work. Closing it stops all that has not begun. */
@FunctionalInterface
public interface Cancellable extends AutoCloseable {
  @Override
  void close();
}
