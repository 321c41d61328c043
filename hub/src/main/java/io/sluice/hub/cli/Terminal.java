package io.sluice.hub.cli;

import org.jspecify.annotations.Nullable;

/** The person who typed the command. */
@FunctionalInterface
public interface Terminal {
  /** Null at the end of the input. */
  @Nullable String ask(String question);
}
