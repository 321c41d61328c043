package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.history.StreamTable;
import io.sluice.persistence.node.SettingTable;
import io.sluice.persistence.token.TokenTable;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

/** What the running machines meet when the first machine of a new release migrates the tables. */
class PostgresUpgradeTest extends OnPostgres {
  @Test
  void preparedStatementsSurviveANewColumnInEveryTable() {
    // The driver has the server prepare a statement from its fifth use on.
    for (int use = 0; use < 6; use++) {
      database.write(PostgresUpgradeTest::readTables).join();
    }

    TestPostgres.addColumnToEveryTable(url);

    assertThat(database.write(PostgresUpgradeTest::readTables).join()).containsOnly(List.of());
  }

  private static List<List<?>> readTables(Handle handle) {
    return List.of(SettingTable.all(handle), TokenTable.all(handle), StreamTable.unsettled(handle));
  }
}
