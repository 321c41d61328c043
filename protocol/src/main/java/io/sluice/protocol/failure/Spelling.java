package io.sluice.protocol.failure;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds what someone meant to type. */
public final class Spelling {
  private Spelling() {}

  /** The known name that the fewest edits lead to, whatever the case. */
  public static String nearest(String typed, Collection<String> known) {
    String start = typed.substring(0, Math.min(typed.length(), 100)).toLowerCase(Locale.ROOT);
    return Collections.min(
        known, Comparator.comparingInt(name -> editDistance(start, name.toLowerCase(Locale.ROOT))));
  }

  private static int editDistance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 0; j < to.length(); j++) {
        int replaced = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(replaced, 1 + Math.min(row[j], diagonal));
      }
    }
    return row[to.length()];
  }
}
