package io.sluice.protocol.simulation.world;

/** Where a process dies, if it does, when it writes. */
public enum Crash {
  NONE,
  BEFORE_WRITE,
  AFTER_WRITE
}
