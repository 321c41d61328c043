package io.sluice.persistence.database;

import io.sluice.persistence.migration.EncodeHistory;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.MigrationState;
import org.flywaydb.core.api.exception.FlywayValidateException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings a schema up to date, from the migrations that both databases share and each one's own. */
final class Migrations {
  private static final Logger LOG = LoggerFactory.getLogger(Migrations.class);
  private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

  private Migrations() {}

  static void applyToH2(DataSource source) throws IOException {
    apply(source, false, Stream.of("db/migration/h2"));
  }

  /**
   * While a dump or a running machine holds a table that it needs, it lets go of all, and tries
   * again.
   *
   * @param server one host
   * @param further where there are more migrations than this release's
   */
  static void applyToPostgres(DatabaseUrl server, String... further) throws IOException {
    while (true) {
      try {
        apply(
            PostgresDriver.migrationSource(server),
            true,
            Stream.concat(Stream.of("db/migration/postgresql"), Stream.of(further)));
        return;
      } catch (FlywayException e) {
        if (!SqlErrors.isLockTimeout(e) && !SqlErrors.isDeadlock(e)) {
          throw e;
        }
        LOG.warn("Waiting to migrate the tables, which are in use, perhaps by a dump");
        LockSupport.parkNanos(RETRY_PAUSE.toNanos());
      }
    }
  }

  private static void apply(DataSource source, boolean inOneTransaction, Stream<String> own)
      throws IOException {
    Flyway flyway =
        Flyway.configure()
            .loggers("slf4j")
            .dataSource(source)
            .locations(Stream.concat(Stream.of("db/migration/common"), own).toArray(String[]::new))
            .group(inOneTransaction)
            .validateMigrationNaming(true)
            // By default Flyway accepts a schema from a later release.
            .ignoreMigrationPatterns(new String[0])
            .javaMigrations(new EncodeHistory())
            // Looking for either searches the whole class path.
            .skipDefaultCallbacks(true)
            .javaMigrationClassProvider(List::of)
            .load();
    try {
      flyway.migrate();
    } catch (FlywayValidateException invalid) {
      for (MigrationInfo migration : flyway.info().applied()) {
        if (migration.getState() == MigrationState.FUTURE_SUCCESS) {
          throw new IOException(
              "it is from a later release, with schema " + migration.getVersion());
        }
      }
      throw invalid;
    }
  }
}
