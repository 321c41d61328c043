package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Secret;

/** How a lock ends. */
public sealed interface Outcome {
  /** The lock pays. */
  record Revealed(Secret secret) implements Outcome {}

  /** The lock does not pay. */
  record Failed(Failure failure) implements Outcome {}
}
