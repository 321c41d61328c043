package io.sluice.hub.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class PlainTextTest {
  private static final String HOSTILE = "a\nb\033[2J\u2069\u2029\u202ec";
  private static final String ESCAPED = "a\\nb\\u001b[2J\\u2069\\u2029\\u202ec";

  @Test
  void aTableStaysAlignedWhateverItsCellsHold() {
    Table table = new Table("AMOUNT", "MEMO", "X");
    table.row("1 A", HOSTILE, "1");
    table.row("1000.5 A", "größe", "2");

    assertThat(table.lines())
        .containsExactly(
            "  AMOUNT  MEMO                              X",
            "     1 A  " + ESCAPED + "  1",
            "1000.5 A  größe                             2");
  }

  @Test
  void aCellOfCsvCannotReorderItsNeighbours() {
    assertThat(Csv.line(HOSTILE, "1")).isEqualTo("\"" + ESCAPED + "\",1");
  }

  @Test
  void loggedTextCannotForgeALine() {
    LoggingEvent event =
        new LoggingEvent(
            "",
            ((LoggerContext) LoggerFactory.getILoggerFactory()).getLogger("io.sluice.Peer"),
            Level.WARN,
            "said {}",
            new IllegalStateException(HOSTILE),
            new Object[] {HOSTILE});

    List<String> lines = new StderrLog().doLayout(event).lines().toList();

    assertThat(lines.get(0)).endsWith("WARN  Peer: said " + ESCAPED);
    assertThat(lines.subList(1, lines.size()))
        .isNotEmpty()
        .allMatch(line -> line.matches(" {4}[ -~]*"));
  }
}
