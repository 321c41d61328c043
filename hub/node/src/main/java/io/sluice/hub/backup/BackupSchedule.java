package io.sluice.hub.backup;

import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.TextFile;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.backup.BackupKey;
import io.sluice.persistence.backup.Backups;
import io.sluice.persistence.backup.DirectoryStore;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.persistence.node.NodeTable;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a running node's backups, on request and at the configured interval, one at a time. */
public final class BackupSchedule implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BackupSchedule.class);
  private static final int MAX_WAITING = 16;

  private final Database database;
  private final BackupKey key;
  private final Supplier<BackupConfig> config;
  private final Path home;
  private final Scheduler scheduler;
  private final Cancellable ticker;
  private final Semaphore places = new Semaphore(MAX_WAITING);
  private volatile @Nullable String problem;
  private CompletableFuture<?> last = CompletableFuture.completedFuture(null);
  private Cancellable timer = () -> {};
  private @Nullable Duration interval;
  private boolean closed;

  public BackupSchedule(
      Scheduler scheduler,
      Database database,
      Signer signer,
      Supplier<BackupConfig> config,
      Path home) {
    this.scheduler = scheduler;
    this.database = database;
    this.key = BackupKeys.of(signer);
    this.config = config;
    this.home = home;
    followSettings();
    this.ticker =
        scheduler.tick(
            "following the backup settings", Duration.ofSeconds(1), this::followSettings);
  }

  /** Gives the new file. With no directory, the configured one is used. */
  public CompletableFuture<Path> save(@Nullable Path directory) {
    if (!database.isEmbedded()) {
      throw PostgresSetup.noBackups();
    }
    Path target = directoryOr(directory);
    if (!places.tryAcquire()) {
      throw Reason.BUSY.exception(MAX_WAITING + " backups are waiting already; try again");
    }
    return enqueue(target).whenComplete((file, error) -> places.release());
  }

  public Optional<String> alarm() {
    return Optional.ofNullable(problem).map(why -> "The latest backup failed: " + why);
  }

  /** A backup that is under way is finished. */
  @Override
  public void close() {
    ticker.close();
    refuseMore().join();
  }

  private synchronized CompletableFuture<?> refuseMore() {
    closed = true;
    timer.close();
    return last;
  }

  private synchronized void followSettings() {
    Duration every = config.get().every();
    if (!closed && !Objects.equals(every, interval)) {
      interval = every;
      problem = null;
      timer.close();
      timer =
          every == null
              ? () -> {}
              : scheduler.repeat("backing up", firstPause(every), every, this::saveAsScheduled);
    }
  }

  private synchronized CompletableFuture<Path> enqueue(Path directory) {
    if (closed) {
      return CompletableFuture.failedFuture(Reason.SHUTTING_DOWN.exception("the node is stopping"));
    }
    CompletableFuture<Path> saved =
        last.thenApplyAsync(idle -> saveIn(directory), scheduler.blocking());
    last = saved.exceptionally(error -> directory);
    return saved;
  }

  /** A node that is started again and again must not push out all its older backups. */
  private Duration firstPause(Duration every) {
    Path directory = directoryOr(null);
    try {
      Instant newest = Files.getLastModifiedTime(Restore.newestIn(directory)).toInstant();
      Duration age = Duration.between(newest, Instant.now());
      return age.isNegative() || age.compareTo(every) > 0 ? Duration.ZERO : every.minus(age);
    } catch (IOException | RefusedException none) {
      return Duration.ZERO;
    }
  }

  private CompletableFuture<?> saveAsScheduled() {
    return enqueue(directoryOr(null))
        .handle(
            (file, error) -> {
              String why =
                  error == null ? null : String.valueOf(Faults.causeOf(error).getMessage());
              if (why != null && problem == null) {
                LOG.error("The backup failed, and will be tried again: {}", why);
              }
              problem = why;
              return file;
            });
  }

  private Path saveIn(Path directory) {
    try {
      DirectoryStore store =
          new DirectoryStore(directory, config.get().keep())
              .reservedFor(database.read(NodeTable::lineage).join());
      return directory.resolve(Backups.save(database, key, store));
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception(
          "cannot write to " + directory + ": " + TextFile.describe(e));
    }
  }

  private Path directoryOr(@Nullable Path given) {
    Path directory = given == null ? Objects.requireNonNull(config.get().directory()) : given;
    return home.resolve(directory).normalize();
  }
}
