package io.sluice.protocol.symbol;

import java.text.Normalizer;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** A token chooses its own symbol, which may be in any script and hold signs that no key types. */
public final class Symbols {
  private static final int MAX_LENGTH = 32;

  /**
   * What can be seen, except what quotes or marks up text. The last few count as letters or signs,
   * but print as nothing.
   */
  private static final String VISIBLE =
      "[\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}&&[^<>\"`\\\\\\u115F\\u1160\\u2800\\u3164\\uFFA0\\uFFFD]]";

  private static final Pattern SYMBOL =
      Pattern.compile("(?!\\p{M})" + VISIBLE + "++( " + VISIBLE + "++)*");
  private static final Pattern ODD_SIGNS = Pattern.compile("[^\\p{L}\\p{N}._-]");

  private Symbols() {}

  /** Whether it shows as one piece of text, with no effect on what is around it. */
  public static boolean isValid(String symbol) {
    return symbol.codePointCount(0, symbol.length()) <= MAX_LENGTH
        && SYMBOL.matcher(symbol).matches();
  }

  public static void check(String symbol) {
    if (!isValid(symbol)) {
      throw new IllegalArgumentException(
          "a symbol is 1 to %d visible characters, with single spaces and none of < > \" ` \\"
              .formatted(MAX_LENGTH));
    }
  }

  /**
   * Whether the text is this symbol, in any case, or a way to type it: USDT0 and USD0 both are for
   * USD₮0.
   */
  public static boolean spells(String typed, String symbol) {
    return typed.equalsIgnoreCase(symbol)
        || (!typed.isEmpty()
            && (typed.equalsIgnoreCase(plain(symbol))
                || typed.equalsIgnoreCase(plain(symbol.replace('₮', 'T')))));
  }

  /** The assets with this very symbol, or if there are none, those whose symbol it spells. */
  public static <T> List<T> find(String typed, List<T> assets, Function<T, String> symbolOf) {
    List<T> exact =
        assets.stream().filter(asset -> symbolOf.apply(asset).equalsIgnoreCase(typed)).toList();
    return exact.isEmpty()
        ? assets.stream().filter(asset -> spells(typed, symbolOf.apply(asset))).toList()
        : exact;
  }

  private static String plain(String symbol) {
    return ODD_SIGNS.matcher(Normalizer.normalize(symbol, Normalizer.Form.NFKD)).replaceAll("");
  }
}
