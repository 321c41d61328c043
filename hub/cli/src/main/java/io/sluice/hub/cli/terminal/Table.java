package io.sluice.hub.cli.terminal;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Rows of text in aligned columns. Columns of amounts align on the right. */
public final class Table {
  private static final Set<String> AMOUNT_HEADINGS =
      Set.of(
          "AMOUNT",
          "BALANCE",
          "COUNT",
          "FEE",
          "FORWARDED",
          "FORWARDS",
          "LOCKED",
          "OURS",
          "PAID OUT",
          "RECEIVED",
          "THEIRS",
          "UNCONFIRMED",
          "WALLET AFTER",
          "WALLET BEFORE");

  private final List<String> headings;
  private final List<List<String>> rows = new ArrayList<>();

  /** With no headings, it is a list of labels and values. */
  public Table(String... headings) {
    this.headings = List.of(headings);
    if (headings.length > 0) {
      row(headings);
    }
  }

  public void row(String... cells) {
    rows.add(Stream.of(cells).map(PlainText::of).toList());
  }

  public List<String> lines() {
    int columns = rows.stream().mapToInt(List::size).max().orElse(0);
    int[] widths = new int[columns];
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    return rows.stream().map(row -> line(row, widths)).toList();
  }

  private String line(List<String> row, int[] widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < row.size(); i++) {
      String padding = " ".repeat(widths[i] - row.get(i).length());
      boolean isAmount = i < headings.size() && AMOUNT_HEADINGS.contains(headings.get(i));
      line.append(isAmount ? padding + row.get(i) : row.get(i) + padding).append("  ");
    }
    return line.toString().stripTrailing();
  }
}
