package io.sluice.hub.cli.terminal;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lines of CSV in which a spreadsheet finds no formula, whoever wrote the text. */
public final class Csv {
  private static final Pattern NUMBER = Pattern.compile("-?[0-9]+(\\.[0-9]+)?");

  /** In some countries a spreadsheet also starts a cell at a semicolon. */
  private static final Pattern BEFORE_FORMULA =
      Pattern.compile("(^|;)(?=[\\s\\p{Z}\"]*[-=+@\\uFF0D\\uFF1D\\uFF0B\\uFF20])");

  private Csv() {}

  public static String line(String... cells) {
    return Stream.of(cells).map(Csv::cell).collect(Collectors.joining(","));
  }

  private static String cell(String text) {
    String safe =
        NUMBER.matcher(text).matches()
            ? text
            : BEFORE_FORMULA.matcher(PlainText.of(text)).replaceAll("$1'");
    return safe.matches("[\\w.:-]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"';
  }
}
