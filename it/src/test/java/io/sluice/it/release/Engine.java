package io.sluice.it.release;

import java.util.Locale;

/** Where the nodes of a network keep their data. */
enum Engine {
  H2,
  POSTGRESQL;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
