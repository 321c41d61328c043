package io.sluice.it.release;

import java.util.Comparator;

/**
 * One thing that a user can rely on, such as that a field is a string.
 *
 * @param name how the changelog names the method, field, command or setting
 */
record Fact(String name, String detail) implements Comparable<Fact> {
  /** That users must give it. Of this one detail, it is the coming that breaks their programs. */
  static final String REQUIRED = "required";

  private static final String SEPARATOR = ": ";

  static Fact parse(String line) {
    String[] parts = line.split(SEPARATOR, 2);
    return new Fact(parts[0], parts[1]);
  }

  @Override
  public int compareTo(Fact other) {
    return Comparator.comparing(Fact::name).thenComparing(Fact::detail).compare(this, other);
  }

  @Override
  public String toString() {
    return name + SEPARATOR + detail;
  }
}
