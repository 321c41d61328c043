package io.sluice.hub.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest {
  @ParameterizedTest
  @ValueSource(strings = {"=1+1", "+1", "-1+1", "@SUM(A1)", "  =1", "\uFF1D1"})
  void aFormulaBecomesText(String memo) {
    assertThat(Csv.line(memo)).isEqualTo("\"'" + memo + "\"");
  }

  @Test
  void noTextStartsAnotherCellOrRow() {
    assertThat(Csv.line("a,\"b\"", "c\r\n=d", "\t=e", "f;=g"))
        .isEqualTo("\"a,\"\"b\"\"\",\"c\\u000d\\n=d\",\"\\u0009=e\",\"f;'=g\"");
  }

  @Test
  void numbersStayNumbers() {
    assertThat(Csv.line("-0.5", "12", "", "0xab")).isEqualTo("-0.5,12,,0xab");
  }
}
