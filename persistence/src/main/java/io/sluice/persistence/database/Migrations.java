package io.sluice.persistence.database;

import java.io.IOException;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;

/** Brings a schema up to date, from the migrations that both databases share and each one's own. */
final class Migrations {
  private Migrations() {}

  static void applyToH2(DataSource source) throws IOException {
    apply(source, "h2", false);
  }

  static void applyToPostgres(DatabaseUrl url) throws IOException {
    apply(url.patientSource(), "postgresql", true);
  }

  private static void apply(DataSource source, String dialect, boolean inOneTransaction)
      throws IOException {
    Flyway flyway =
        Flyway.configure()
            .loggers("slf4j")
            .dataSource(source)
            .locations("db/migration/common", "db/migration/" + dialect)
            .group(inOneTransaction)
            .validateMigrationNaming(true)
            .load();
    for (MigrationInfo migration : flyway.info().applied()) {
      if (migration.getState() == MigrationState.FUTURE_SUCCESS) {
        throw new IOException("it is from a later release, with schema " + migration.getVersion());
      }
    }
    flyway.migrate();
  }
}
