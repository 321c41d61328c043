package io.sluice.hub.call;

import java.util.Locale;

/** What a token may do. The names, in lower case, are stored. */
public enum Scope {
  READ,
  INVOICE,
  PAY,
  ADMIN;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
