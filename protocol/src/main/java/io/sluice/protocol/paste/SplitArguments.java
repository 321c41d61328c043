package io.sluice.protocol.paste;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Puts an address or id together again that a shell has split at a mail's line breaks. */
public final class SplitArguments {
  private static final int MOST_PIECES = 6;
  private static final int LONGEST_PIECE = 400;
  private static final Pattern ADDRESS = Pattern.compile("0x\\p{XDigit}{40}");
  private static final Pattern LONGER =
      Pattern.compile("0x\\p{XDigit}{64}|0x\\p{XDigit}{40}@\\S+:[0-9]+");

  private SplitArguments() {}

  /** Joins neighbours only where they make exactly one whole value. */
  public static List<String> joined(List<String> words) {
    List<String> joined = new ArrayList<>();
    for (int first = 0; first < words.size(); ) {
      List<String> rest = words.subList(first, words.size());
      int count = piecesOf(LONGER, rest).or(() -> piecesOf(ADDRESS, rest)).orElse(1);
      joined.add(String.join("\n", rest.subList(0, count)));
      first += count;
    }
    return joined;
  }

  private static Optional<Integer> piecesOf(Pattern whole, List<String> words) {
    for (int count = 1; count <= Math.min(MOST_PIECES, words.size()); count++) {
      String last = words.get(count - 1);
      if (last.startsWith("-") || last.length() > LONGEST_PIECE || isAmount(words, count - 1)) {
        break;
      }
      String bare = Pasted.unwrapped(String.join("\n", words.subList(0, count)));
      if (whole.matcher(bare).matches()) {
        return Optional.of(count);
      }
      if (!bare.startsWith("0x")) {
        break;
      }
    }
    return Optional.empty();
  }

  /** The digits of an amount must never fill up an address that was cut short. */
  private static boolean isAmount(List<String> words, int index) {
    return words.get(index).matches("[0-9.]+")
        && index + 1 < words.size()
        && !words.get(index + 1).matches("-.*|[0-9.]+( .*)?");
  }
}
