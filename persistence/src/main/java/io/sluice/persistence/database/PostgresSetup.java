package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The three ways in which a stopped node comes to have a PostgreSQL database. Each is one
 * transaction there, and takes effect when the directory's {@link LastSeenFile} is written.
 */
public final class PostgresSetup {
  private PostgresSetup() {}

  /**
   * What a move did.
   *
   * @param oldFiles where H2's files are now; they no longer open
   */
  public record Moved(long rows, Path oldFiles) {}

  /** Whether the node that keeps its database in this directory has it on PostgreSQL. */
  public static boolean isUsedIn(Path directory) {
    return new LastSeenFile(directory).exists();
  }

  public static RefusedException noBackups() {
    return Reason.INVALID_CONFIGURATION.exception(
        "the node's database is on PostgreSQL: back it up and recover it with PostgreSQL's tools");
  }

  /** Makes a new node's tables in an empty database. */
  public static void create(Path directory, DatabaseUrl url) {
    if (Database.exists(directory)) {
      throw Reason.STORAGE_FAILED.exception(directory + " holds a database already");
    }
    adoptEmpty(directory, url, handle -> 0L);
  }

  /** Copies every table of the directory's H2 database to an empty one, and retires the former. */
  public static Moved move(Path directory, DatabaseUrl url) {
    if (isUsedIn(directory)) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "the node's database is on PostgreSQL already, and database.url must name it");
    }
    long rows;
    try (Database old = Database.open(directory)) {
      rows =
          adoptEmpty(
              directory, url, target -> old.read(source -> TableCopy.all(source, target)).join());
    }
    return new Moved(rows, Installation.retire(directory));
  }

  /** Accepts a database that may be older than the node remembers, once it has been marked so. */
  public static void recovered(
      Path directory, DatabaseUrl url, HandleConsumer<RuntimeException> markAsRestored) {
    if (!isUsedIn(directory) && Database.exists(directory)) {
      throw Database.notMoved(directory);
    }
    LastSeen seen = lastSeenIn(directory);
    adopt(
        directory,
        url,
        seen,
        CommitMark::idOf,
        handle -> {
          CommitMark.renew(handle, seen == null ? 0 : seen.recoveries());
          markAsRestored.useHandle(handle);
          return 0L;
        });
  }

  private static @Nullable LastSeen lastSeenIn(Path directory) {
    try {
      return new LastSeenFile(directory).read();
    } catch (IOException lostOrDamaged) {
      return null;
    }
  }

  private static long adoptEmpty(Path directory, DatabaseUrl url, ToLongFunction<Handle> fill) {
    return adopt(
        directory,
        url,
        null,
        PostgresSetup::requireEmpty,
        handle -> {
          CommitMark.create(handle);
          return fill.applyAsLong(handle);
        });
  }

  private static long adopt(
      Path directory,
      DatabaseUrl url,
      @Nullable LastSeen seen,
      HandleConsumer<SQLException> check,
      ToLongFunction<Handle> changes) {
    try (PostgresSession session =
        new PostgresSession(url, seen, PostgresSession.newProcessName(), Tenancy.SOLE, 0)) {
      Handle handle = session.writer();
      // These take as long as the data is large, and the user can interrupt them.
      handle.execute("SET statement_timeout = 0");
      handle.getConnection().setNetworkTimeout(Runnable::run, 0);
      check.useHandle(handle);
      Migrations.applyToPostgres(session.server());
      long result = changes.applyAsLong(handle.begin());
      DatabaseCopy copy = DatabaseCopy.of(handle);
      CommitMark.accept(handle, copy);
      CommitMark mark = CommitMark.read(handle);
      session.commit();
      new LastSeenFile(directory).noteStopped(LastSeen.of(mark, copy));
      return result;
    } catch (IOException | SQLException | RuntimeException e) {
      throw PostgresSession.refusal(url, e);
    }
  }

  /** Our own tables may be there without rows, as an interrupted attempt leaves them. */
  private static void requireEmpty(Handle handle) {
    List<String> tables = new ArrayList<>(Tables.in(handle));
    boolean ours = tables.contains(CommitMark.TABLE);
    tables.removeAll(Tables.BOOKKEEPING);
    for (String table : tables) {
      String anyRow = "SELECT EXISTS (SELECT 1 FROM " + Tables.quoted(table) + ")";
      if (!ours || handle.select(anyRow).mapTo(boolean.class).one()) {
        throw Reason.STORAGE_FAILED.exception("it is not empty: see its table " + table);
      }
    }
  }
}
