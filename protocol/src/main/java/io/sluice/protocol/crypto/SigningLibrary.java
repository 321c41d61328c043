package io.sluice.protocol.crypto;

/** Gets libsecp256k1 out of its jar. That takes files, so another module provides it. */
public interface SigningLibrary {
  /**
   * Runs the start of the library's binding, at a moment when that finds the library ready.
   *
   * @return false if the library cannot be loaded; the log then has the cause
   */
  boolean load(Runnable binding);
}
