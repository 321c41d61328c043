package io.sluice.protocol.message;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Secret;

/** How a lock ends. */
public sealed interface Outcome {
  /** It pays. */
  record Revealed(Secret secret) implements Outcome {}

  /** It does not. */
  record Failed(Failure failure) implements Outcome {}
}
