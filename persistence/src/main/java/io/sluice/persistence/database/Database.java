package io.sluice.persistence.database;

import com.typesafe.config.Config;
import io.sluice.persistence.disk.Disk;
import io.sluice.persistence.disk.DurableFile;
import io.sluice.persistence.disk.LocalDisk;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.jdbi.v3.core.HandleCallback;
import org.jdbi.v3.core.HandleConsumer;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.statement.StatementExceptions;
import org.jspecify.annotations.Nullable;

/**
 * A node's database, in a directory. SQL is in PostgreSQL's dialect.
 *
 * <p>Callbacks run, and futures complete, on the database's own threads, so neither a callback nor
 * what is chained to a future may block. A future fails with {@code BUSY} if too many requests are
 * waiting, and with {@code STORAGE_FAILED} once the database has failed or is closed.
 */
public final class Database implements AutoCloseable {
  static final int READERS = 2;

  private final DurableFile file;
  private final H2Engine engine;
  private final Health health = new Health();
  private final JobQueue writes = new JobQueue();
  private final JobQueue reads = new JobQueue();
  private final List<CompletableFuture<Void>> threadEnds = new ArrayList<>();
  private final String id = UUID.randomUUID().toString();
  private boolean closed;

  @SuppressWarnings("FutureReturnValueIgnored") // Noting a failure cannot fail.
  private Database(DurableFile file, H2Engine engine) throws IOException, SQLException {
    this.file = file;
    this.engine = engine;
    // H2 commits each DDL statement alone, but on disk all migrations land together or not at all.
    Migrations.apply(engine.source());
    Jdbi jdbi = Jdbi.create(engine.source());
    // By default JDBI's errors quote the bound values, which may be secrets.
    jdbi.getConfig(StatementExceptions.class)
        .setMessageRendering(StatementExceptions.MessageRendering.NONE);
    GroupWriter writer = new GroupWriter(writes, engine, jdbi.open(), health);
    List<SnapshotReader> readers =
        Stream.generate(() -> new SnapshotReader(reads, writer, jdbi.open(), health))
            .limit(READERS)
            .toList();
    file.failure().thenAccept(health::fail);
    try {
      engine.makeDurable();
    } catch (RuntimeException e) {
      throw new RefusedException(health.fail(e));
    }
    start("database-writer", writer);
    readers.forEach(reader -> start("database-reader", reader));
  }

  /** Makes a database in a directory that has none, creating the directory if need be. */
  public static Database create(Path directory) {
    Installation.install(directory, draft -> DurableFile.create(new LocalDisk(), draft));
    return open(directory);
  }

  /**
   * Opens the directory's database and brings its schema up to date. If it is missing, damaged or
   * from a later release, this fails with {@code STORAGE_FAILED} and leaves the files as they are.
   */
  public static Database open(Path directory) {
    return open(directory, new LocalDisk());
  }

  /** Opens a database on a disk that can be made to fail. */
  static Database open(Path directory, Disk disk) {
    if (!exists(directory)) {
      throw Reason.STORAGE_FAILED.exception(directory + " holds no database");
    }
    return openFiles(Installation.filesIn(directory), disk);
  }

  /**
   * Makes a database from a {@link #copy}, in a directory that has none. It appears there only
   * after the whole copy was read and {@code firstWrite} is durable in it.
   */
  public static void restore(
      Path directory, InputStream copy, HandleConsumer<RuntimeException> firstWrite) {
    Installation.install(
        directory,
        draft -> {
          DurableFile.createFrom(copy, new LocalDisk(), draft);
          try (Database database = openFiles(draft, new LocalDisk())) {
            database.write(firstWrite.asCallback()).join();
          } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
          }
        });
  }

  public static boolean exists(Path directory) {
    return Files.exists(Installation.filesIn(directory));
  }

  private static Database openFiles(Path files, Disk disk) {
    try {
      DurableFile file = DurableFile.open(disk, files);
      H2Engine engine = H2Engine.start(file);
      try {
        return new Database(file, engine);
      } catch (IOException | SQLException | RuntimeException e) {
        engine.close();
        throw e;
      }
    } catch (RefusedException e) {
      throw e;
    } catch (IOException | SQLException | RuntimeException e) {
      throw Reason.STORAGE_FAILED.exception(
          "Cannot open the database in " + files + ": " + Health.describe(e));
    }
  }

  /**
   * Runs queries against one snapshot, which holds every write that has completed. The result is
   * held back until all that the snapshot holds is durable.
   */
  public <T extends @Nullable Object> CompletableFuture<T> read(
      HandleCallback<T, RuntimeException> queries) {
    return submit(reads, queries);
  }

  /**
   * Runs changes atomically, after all earlier writes, and completes once they are durable. If the
   * callback throws, its changes alone are undone. It must not commit, roll back or change the
   * schema.
   */
  public <T extends @Nullable Object> CompletableFuture<T> write(
      HandleCallback<T, RuntimeException> changes) {
    return submit(writes, changes);
  }

  /** Completes if the storage fails. From then on no read or write succeeds. */
  public CompletionStage<Failure> failure() {
    return health.whenFailed();
  }

  /** All that is durable now, as a stream that later writes neither change nor wait for. */
  public InputStream copy() {
    return file.copy();
  }

  /** What an actor system in this process needs to keep its journal and snapshots here. */
  public synchronized Config akkaConfig() {
    return closed ? JournalPlugin.config(id) : JournalPlugin.offer(id, this);
  }

  /** Finishes the requests that were accepted, and releases the files. Stop the actors first. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    JournalPlugin.withdraw(id);
    writes.close();
    reads.close();
    threadEnds.forEach(CompletableFuture::join);
    try {
      engine.close();
    } catch (IOException e) {
      // Nothing is lost: the log still holds every commit.
      health.fail(e);
    }
  }

  private static <T extends @Nullable Object> CompletableFuture<T> submit(
      JobQueue queue, HandleCallback<T, RuntimeException> callback) {
    Job<T> job = new Job<>(callback);
    queue.submit(job);
    return job.future();
  }

  private void start(String name, Runnable work) {
    threadEnds.add(
        CompletableFuture.runAsync(
            work,
            task -> {
              Thread thread = new Thread(task, name);
              thread.setDaemon(true);
              thread.start();
            }));
  }
}
