package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/** A process's connections to one checked server. The writer's holds the database's lock. */
final class PostgresSession implements AutoCloseable {
  /** "Sluice" in ASCII. */
  static final long LOCK = 0x536c75696365L;

  /**
   * The keepalives free the lock of a machine that has vanished. A statement times out before its
   * socket does, or a slow one would pass for an outage and be tried for ever. A reload must not
   * change what a commit waits for, nor hide the warning that it did not wait.
   */
  private static final String SETTINGS =
      """
      SELECT set_config(name, wanted, FALSE) FROM pg_settings JOIN (VALUES
        ('application_name', ?), ('default_transaction_isolation', ?),
        ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'),
        ('tcp_keepalives_count', '3'), ('tcp_user_timeout', '25000'),
        ('statement_timeout', '12s'), ('lock_timeout', '0'),
        ('idle_session_timeout', '0'), ('idle_in_transaction_session_timeout', '0'),
        ('transaction_timeout', '0'), ('client_min_messages', 'warning'),
        ('synchronous_commit',
          CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END)
      ) AS ours (name, wanted) USING (name)
      """;

  private final DatabaseUrl server;
  private final String process;
  private final List<Connection> connections = new ArrayList<>();
  private final List<Handle> readers = new ArrayList<>();
  private final Handle writer;

  /**
   * Finds the primary, checks it and takes the lock.
   *
   * @param process the same in each session of one process, and in no other
   */
  PostgresSession(
      DatabaseUrl url, @Nullable LastSeen seen, String process, Tenancy tenancy, int readerCount)
      throws SQLException {
    this.server = PrimarySearch.choose(url, seen);
    this.process = process;
    try {
      // The journal's fence needs each statement to see what others have committed.
      writer = connect("read committed");
      ServerChecks.require(writer);
      lock(tenancy);
      for (int i = 0; i < readerCount; i++) {
        readers.add(connectReader());
      }
    } catch (SQLException | RuntimeException e) {
      close();
      throw e;
    }
  }

  static String newProcessName() {
    return "sluice " + UUID.randomUUID();
  }

  /** What the user is told when a first session, or the work that it was opened for, fails. */
  static RefusedException refusal(DatabaseUrl url, Exception cause) {
    Reason reason =
        SqlErrors.isLockTimeout(cause)
            ? Reason.HOME_IN_USE
            : RefusedException.in(cause)
                .map(RefusedException::reason)
                .orElse(Reason.STORAGE_FAILED);
    return reason.exception("Cannot use the database " + url + ": " + SqlErrors.describe(cause));
  }

  /** The one host that it is connected to. */
  DatabaseUrl server() {
    return server;
  }

  String process() {
    return process;
  }

  Handle writer() {
    return writer;
  }

  Handle reader(int number) {
    return readers.get(number);
  }

  /** Returns only if the commit is durable, on a synchronous standby too. */
  void commit() throws SQLException {
    Connection connection = writer.getConnection();
    connection.clearWarnings();
    writer.commit();
    SqlErrors.requireNoWarning(connection.getWarnings());
  }

  /** Never blocks, and ends what other threads are doing on these connections. */
  @Override
  public void close() {
    for (Connection connection : connections) {
      try {
        connection.abort(Runnable::run);
      } catch (SQLException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  private Handle connect(String isolation) throws SQLException {
    Connection connection = server.connect();
    connections.add(connection);
    Handle handle = JdbiSetup.configure(Jdbi.create(connection)).open();
    handle.execute(SETTINGS, process, isolation);
    return handle;
  }

  private void lock(Tenancy tenancy) throws SQLException {
    // The server may not have noticed that our last session is gone.
    writer.execute(
        """
        SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE application_name = ? AND pid <> pg_backend_pid()
        """,
        process);
    try (Statement statement = writer.getConnection().createStatement()) {
      // A process that has just ended holds the lock for a moment more.
      statement.execute("SET lock_timeout = '3s'");
      statement.execute(tenancy.lockStatement());
      statement.execute("SET lock_timeout = 0");
    } catch (SQLException e) {
      throw SqlErrors.isLockTimeout(e)
          ? new SQLException("another process is using it", SqlErrors.LOCK_TIMED_OUT)
          : e;
    }
  }

  private Handle connectReader() throws SQLException {
    Handle reader = connect("repeatable read");
    reader.execute("SET default_transaction_read_only = on");
    int writerPid = writer.select("SELECT pg_backend_pid()").mapTo(int.class).one();
    String findWriter = "SELECT 1 FROM pg_stat_activity WHERE pid = ? AND application_name = ?";
    if (reader.select(findWriter, writerPid, process).mapTo(int.class).findOne().isEmpty()) {
      throw new SQLException("its connections lead to different servers");
    }
    return reader;
  }
}
