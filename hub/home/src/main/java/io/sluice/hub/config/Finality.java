package io.sluice.hub.config;

import java.util.Locale;

/** When a block counts: the setting {@code confirmations}. It prints as it is written there. */
public sealed interface Finality {
  int MAX_DEPTH = 100_000;

  /** Once this many blocks follow it. */
  record Depth(int blocks) implements Finality {
    @Override
    public String toString() {
      return Integer.toString(blocks);
    }
  }

  /** Once the provider's block of this tag has reached it. */
  enum Tag implements Finality {
    SAFE,
    FINALIZED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static Finality depth(int blocks) {
    return new Depth(blocks);
  }

  static Finality parse(String text) {
    for (Tag tag : Tag.values()) {
      if (tag.toString().equals(text)) {
        return tag;
      }
    }
    if (!text.matches("[0-9]{1,6}") || Integer.parseInt(text) > MAX_DEPTH) {
      throw new IllegalArgumentException(
          "expected a whole number from 0 to " + MAX_DEPTH + ", or safe, or finalized");
    }
    return depth(Integer.parseInt(text));
  }
}
