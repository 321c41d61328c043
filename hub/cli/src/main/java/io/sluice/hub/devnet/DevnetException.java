package io.sluice.hub.devnet;

import io.sluice.hub.config.TextFile;
import java.io.IOException;

/** A devnet could not do what was asked, for a cause that the message gives in full. */
public final class DevnetException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  DevnetException(String message) {
    super(message);
  }

  DevnetException(String action, IOException cause) {
    super(action + ": " + TextFile.describe(cause), cause);
  }
}
