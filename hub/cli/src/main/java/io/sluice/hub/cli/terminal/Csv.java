package io.sluice.hub.cli.terminal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.util.RawValue;
import com.fasterxml.jackson.dataformat.csv.CsvGenerator;
import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import java.io.UncheckedIOException;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lines of CSV in which a spreadsheet finds no formula, whoever wrote the text. */
public final class Csv {
  private static final Pattern NUMBER = Pattern.compile("-?[0-9]+(\\.[0-9]+)?");

  /** In some countries a spreadsheet also starts a cell at a semicolon. */
  private static final Pattern BEFORE_FORMULA =
      Pattern.compile("(^|;)(?=[\\s\\p{Z}\"]*[-=+@\\uFF0D\\uFF1D\\uFF0B\\uFF20])");

  private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[\\w.:-]*");

  private static final ObjectWriter ROW =
      new CsvMapper()
          .writer(CsvSchema.emptySchema().withLineSeparator(""))
          .with(CsvGenerator.Feature.ALWAYS_QUOTE_STRINGS);

  private Csv() {}

  public static String line(String... cells) {
    try {
      return ROW.writeValueAsString(Stream.of(cells).map(Csv::cell).toList());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** All but numbers and single words are quoted, whichever separator the spreadsheet assumes. */
  private static Object cell(String text) {
    String safe =
        NUMBER.matcher(text).matches()
            ? text
            : BEFORE_FORMULA.matcher(PlainText.of(text)).replaceAll("$1'");
    return NEEDS_NO_QUOTES.matcher(safe).matches() ? new RawValue(safe) : safe;
  }
}
