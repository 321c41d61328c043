package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import javax.sql.DataSource;
import org.postgresql.Driver;
import org.postgresql.ds.PGSimpleDataSource;

/** The only user of the PostgreSQL driver, which is optional: a node on H2 runs without it. */
final class PostgresDriver {
  private static final List<String> NEEDED_CLASSES =
      List.of("org.postgresql.Driver", "org.flywaydb.database.postgresql.PostgreSQLDatabaseType");

  private PostgresDriver() {}

  /** Refuses with {@code INVALID_CONFIGURATION} unless the optional jars are on the class path. */
  static void require() {
    for (String name : NEEDED_CLASSES) {
      try {
        Class.forName(name, false, PostgresDriver.class.getClassLoader());
      } catch (ClassNotFoundException absent) {
        throw Reason.INVALID_CONFIGURATION.exception(
            "a database on PostgreSQL needs "
                + name
                + ", which sluice-peer leaves out: depend on io.sluice:sluice-hub instead");
      }
    }
  }

  static Connection connect(String url, Properties properties) throws SQLException {
    require();
    return Objects.requireNonNull(new Driver().connect(url, properties));
  }

  /**
   * Connections that wait as long as a migration takes, but only a moment for a lock: whoever else
   * needs that table waits behind them.
   */
  static DataSource migrationSource(DatabaseUrl server) {
    return new PGSimpleDataSource() {
      @Override
      public Connection getConnection() throws SQLException {
        Connection connection = server.connect();
        connection.setNetworkTimeout(Runnable::run, 0);
        try (Statement statement = connection.createStatement()) {
          statement.execute("SET statement_timeout = 0; SET lock_timeout = '200ms'");
        }
        return connection;
      }
    };
  }
}
