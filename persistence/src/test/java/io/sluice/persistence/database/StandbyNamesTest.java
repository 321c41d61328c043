package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StandbyNamesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          db2                      | db2         | db2
          "DB 2, ""east"" (a)"     | db3         | db 2, "east" (a)
          FIRST 1 (db1, DB2)       | db2 db3     | db2
          any 2(db3,db2)           | db2 db3     | db2+db3
          2 (db2, db3)             | db2         | db2+db3
          db2, db3                 | db2         | ''
          ANY 1 (db2, db3)         | db2 db3     | ''
          db2                      | db2 db2     | ''
          FIRST 1 (db1, db2)       | db1 db2     | ''
          db1                      | db1         | ''
          """)
  void aStandbyIsIndispensableOnlyIfNoOtherCanConfirmInItsPlace(
      String setting, String connected, String expected) {
    List<String> names =
        StandbyNames.parse(setting).indispensable("db1", List.of(connected.split(" ", -1)));

    assertThat(String.join("+", names)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"*", "ANY 1 (db2, \"*\")", "walreceiver", "db2,pg_receivewal"})
  void aNameThatOthersAnswerToIsFoundAnywhereInTheList(String setting) {
    assertThat(StandbyNames.parse(setting).indiscriminate()).isPresent();
  }
}
