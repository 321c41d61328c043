package io.sluice.persistence.database;

import javax.sql.DataSource;
import org.flywaydb.core.Flyway;

/** Brings a schema up to date. */
final class Migrations {
  private Migrations() {}

  static void apply(DataSource source) {
    Flyway.configure()
        .dataSource(source)
        .locations("db/migration/common", "db/migration/h2")
        .load()
        .migrate();
  }
}
