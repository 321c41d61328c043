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
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jdbi.v3.core.HandleCallback;
import org.jdbi.v3.core.HandleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A node's database: H2 in a directory, or PostgreSQL. SQL is in PostgreSQL's dialect.
 *
 * <p>Callbacks run, and futures complete, on the database's own threads, so neither a callback nor
 * what is chained to a future may block. A future fails with {@code BUSY} if too many requests are
 * waiting, and with {@code STORAGE_FAILED} once the database has failed or is closed.
 *
 * <p>During an {@link #outage} requests wait. A callback that it cut short runs again, so a
 * callback must change nothing but the database. A write that fails was not stored, unless the
 * database has failed for good.
 */
public final class Database implements AutoCloseable {
  static final int READERS = 2;

  private final Backend backend;
  private final DatabaseHealth health;
  private final JobQueue writes;
  private final LongAdder writeCount = new LongAdder();
  private final JobQueue reads;
  private final List<CompletableFuture<Void>> threadEnds = new ArrayList<>();

  private final String id = UUID.randomUUID().toString();
  private final AtomicReference<CompletableFuture<?>> evictions =
      new AtomicReference<>(CompletableFuture.completedFuture(null));
  private boolean closed;

  private Database(Function<Queues, Backend> opener) {
    Queues queues = new Queues();
    health = queues.health();
    writes = queues.writes();
    reads = queues.reads();
    backend = opener.apply(queues);
    start("database-writer", backend.writer());
    backend.readers().forEach(reader -> start("database-reader", reader));
    JournalPlugin.register(id, this);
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

  /**
   * Opens the directory's database on PostgreSQL, or without a URL its embedded one. It refuses an
   * unsafe server, and a database that is empty, another's or in use.
   *
   * @param markAsOld runs, before any other request, if PostgreSQL may have lost confirmed writes.
   *     If the database is open by then, it fails afterwards, in every process that shares it.
   */
  public static Database connect(
      Path directory, @Nullable DatabaseUrl url, HandleConsumer<RuntimeException> markAsOld) {
    return url == null
        ? open(directory)
        : connect(directory, url, Tenancy.SOLE, new Recovery(markAsOld));
  }

  /** The same for a caller that is no node, and so must refuse a database that needs marking. */
  public static Database connect(Path directory, @Nullable DatabaseUrl url) {
    return connect(
        directory,
        url,
        handle -> {
          throw Reason.STORAGE_FAILED.exception("it may have lost confirmed writes");
        });
  }

  /**
   * The same for one machine of a cluster. Writes are in order only with this machine's own, so all
   * that reads and then writes a shared row must run on one machine.
   */
  public static Database share(
      Path directory, DatabaseUrl url, HandleConsumer<RuntimeException> markAsOld) {
    return connect(directory, url, Tenancy.SHARED, new Recovery(markAsOld));
  }

  static Database connect(Path directory, DatabaseUrl url, Tenancy tenancy, Recovery recovery) {
    PostgresDriver.require();
    if (!exists(directory)) {
      throw Reason.STORAGE_FAILED.exception(
          directory
              + " has no record of the database "
              + url
              + ". If that is this node's, run `sluice database recovered`");
    }
    if (!PostgresSetup.isUsedIn(directory)) {
      throw notMoved(directory);
    }
    return new Database(
        queues ->
            PostgresBackend.open(url, tenancy, recovery, new LastSeenFile(directory), queues));
  }

  /** Opens a database on a disk that can be made to fail. */
  static Database open(Path directory, Disk disk) {
    if (PostgresSetup.isUsedIn(directory)) {
      throw Reason.INVALID_CONFIGURATION.exception(
          "the node's database is on PostgreSQL, but database.url is not set");
    }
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

  /** How many writes this process has asked for. */
  public long writeCount() {
    return writeCount.sum();
  }

  public static boolean exists(Path directory) {
    return Files.exists(Installation.filesIn(directory)) || PostgresSetup.isUsedIn(directory);
  }

  static RefusedException notMoved(Path directory) {
    return Reason.INVALID_CONFIGURATION.exception(
        "database.url is set, but the node's data is in "
            + directory
            + ": take the setting out, then see `sluice database move --help`");
  }

  private static Database openFiles(Path files, Disk disk) {
    return new Database(queues -> H2Backend.open(files, disk, queues));
  }

  /**
   * Runs queries against one snapshot, which holds every write that has completed. The result is
   * held back until all that the snapshot holds is durable.
   */
  public <T extends @Nullable Object> CompletableFuture<T> read(
      HandleCallback<T, RuntimeException> queries) {
    CompletableFuture<?> fence = Objects.requireNonNull(evictions.get());
    return fence.isDone()
        ? submit(reads, queries)
        : fence.thenCompose(done -> submit(reads, queries));
  }

  /**
   * Runs changes atomically, after all earlier writes, and completes once they are durable. If the
   * callback throws, its changes alone are undone. It must not commit, roll back or change the
   * schema.
   */
  public <T extends @Nullable Object> CompletableFuture<T> write(
      HandleCallback<T, RuntimeException> changes) {
    writeCount.increment();
    return submit(writes, changes);
  }

  /**
   * The same for one actor's events, except that they may overtake other writes of their commit.
   */
  CompletableFuture<@Nullable Void> append(List<JournalInserts.Row> rows) {
    Job<@Nullable Void> job = JournalInserts.jobFor(rows);
    writeCount.increment();
    writes.submit(job);
    return job.future();
  }

  /**
   * Keeps another machine from ever writing again. Later reads wait for that, so whoever takes over
   * its work sees all that it wrote.
   */
  public void evict(String member) {
    CompletableFuture<?> evicted = evictUntilStored(member);
    evictions.updateAndGet(earlier -> CompletableFuture.allOf(earlier, evicted));
  }

  /** Completes if the storage fails. From then on no read or write succeeds. */
  public CompletionStage<Failure> failure() {
    return health.whenFailed();
  }

  /** Why requests are waiting for the server, if they are. It ends by itself. */
  public Optional<String> outage() {
    return health.outage();
  }

  /** Makes an outage, now or later, a failure, so that nobody waits for its end while stopping. */
  public void stopWaiting() {
    health.stopWaiting();
  }

  public boolean isEmbedded() {
    return backend instanceof H2Backend;
  }

  /**
   * All that is durable now, as a stream that later writes neither change nor wait for. H2 only.
   */
  public InputStream copy() {
    return backend.copy();
  }

  /** What an actor system in this process needs to keep its journal and snapshots here. */
  public Config akkaConfig() {
    return JournalPlugin.config(id);
  }

  /**
   * Finishes the requests that were accepted, and lets go of the database. Stop the actors first.
   */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    JournalPlugin.unregister(id);
    health.stopWaiting();
    writes.close();
    reads.close();
    threadEnds.forEach(CompletableFuture::join);
    try {
      backend.close();
    } catch (IOException e) {
      // Nothing is lost: the log still holds every commit.
      health.fail(e);
    }
  }

  /**
   * Repeats the eviction until it is stored, since it can lose a deadlock or find the queue full.
   */
  private CompletableFuture<Integer> evictUntilStored(String member) {
    return write(handle -> MachineTable.evict(handle, member))
        .exceptionallyComposeAsync(
            error ->
                RefusedException.in(error)
                        .filter(known -> known.reason() == Reason.STORAGE_FAILED)
                        .isPresent()
                    ? CompletableFuture.completedFuture(0)
                    : evictUntilStored(member),
            CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS));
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
