package io.sluice.api;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What a token may do. The names, in lower case, are stored. */
public enum Scope {
  READ,
  INVOICE,
  PAY,
  ADMIN;

  /** Returns those of these names that this release knows. */
  public static List<Scope> named(Collection<String> names) {
    return Stream.of(values()).filter(scope -> names.contains(scope.toString())).toList();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
