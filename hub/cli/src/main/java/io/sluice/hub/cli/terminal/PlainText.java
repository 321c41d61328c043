package io.sluice.hub.cli.terminal;

/** Makes anyone's text safe for a terminal or a log: it cannot move the cursor or forge a line. */
public final class PlainText {
  private PlainText() {}

  public static String of(String text) {
    StringBuilder plain = new StringBuilder();
    text.codePoints()
        .forEach(
            codePoint -> {
              switch (Character.getType(codePoint)) {
                case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR ->
                    plain.append(codePoint == '\n' ? "\\n" : "\\u%04x".formatted(codePoint));
                default -> plain.appendCodePoint(codePoint);
              }
            });
    return plain.toString();
  }
}
