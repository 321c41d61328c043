package io.sluice.persistence.database;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.h2.jdbcx.JdbcDataSource;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/**
 * A node's database, in a directory. SQL is in PostgreSQL's dialect. Futures complete on the
 * database's own threads, so what is chained to them must not block.
 */
public final class Database implements AutoCloseable {
  private final String url;
  private final Handle handle;
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final CompletableFuture<Failure> failure = new CompletableFuture<>();

  private Database(Path directory) {
    url =
        "jdbc:h2:file:"
            + directory.toAbsolutePath().resolve("sluice")
            + ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE;DEFAULT_NULL_ORDERING=HIGH;WRITE_DELAY=0";
    JdbcDataSource source = new JdbcDataSource();
    source.setURL(url);
    handle = Jdbi.create(source).open();
    Migrations.apply(source);
  }

  /** Makes a database in a directory that has none. */
  public static Database create(Path directory) {
    if (exists(directory)) {
      throw Reason.STORAGE_FAILED.exception(directory + " already holds a database");
    }
    return new Database(directory);
  }

  /** Opens the database that the directory holds, and brings its schema up to date. */
  public static Database open(Path directory) {
    if (!exists(directory)) {
      throw Reason.STORAGE_FAILED.exception(directory + " holds no database");
    }
    return new Database(directory);
  }

  public static boolean exists(Path directory) {
    return Files.exists(directory.resolve("sluice.mv.db"));
  }

  /** Runs queries against one view of the database, in which everything is durable. */
  public <T extends @Nullable Object> CompletableFuture<T> read(
      HandleCallback<T, RuntimeException> queries) {
    return CompletableFuture.supplyAsync(() -> handle.inTransaction(queries), thread);
  }

  /** Runs changes atomically, after all earlier writes, and completes once they are durable. */
  public <T extends @Nullable Object> CompletableFuture<T> write(
      HandleCallback<T, RuntimeException> changes) {
    return CompletableFuture.supplyAsync(
        () -> {
          T result = handle.inTransaction(changes);
          handle.execute("CHECKPOINT SYNC");
          return result;
        },
        thread);
  }

  /** Completes if the storage fails. From then on nothing is confirmed. */
  public CompletionStage<Failure> failure() {
    return failure.minimalCompletionStage();
  }

  /** What an actor system needs to keep its journal and snapshots here. */
  public Config akkaConfig() {
    return ConfigFactory.parseMap(
        Map.of(
            "akka.persistence.journal.plugin", "jdbc-journal",
            "akka.persistence.snapshot-store.plugin", "jdbc-snapshot-store",
            "jdbc-journal.use-shared-db", "slick",
            "jdbc-snapshot-store.use-shared-db", "slick",
            "akka-persistence-jdbc.shared-databases.slick.profile", "slick.jdbc.H2Profile$",
            "akka-persistence-jdbc.shared-databases.slick.db.url", url));
  }

  /** Finishes the writes that were accepted, and releases the files. */
  @Override
  public void close() {
    if (!thread.isShutdown()) {
      CompletableFuture.runAsync(handle::close, thread).join();
      thread.shutdown();
    }
  }
}
