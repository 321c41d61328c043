package io.sluice.api.token;

import io.sluice.api.mapping.Inline;

/**
 * A new token, with the only copy of its text. The text comes first, as Jetty logs the last bytes
 * of an answer at debug level.
 */
public record CreatedToken(String token, @Inline TokenInfo info) {
  /** The text stays out of logs. */
  @Override
  public String toString() {
    return "CreatedToken[" + info + "]";
  }
}
