package io.sluice.hub.backup;

import io.sluice.hub.config.TextFile;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.UserDirectories;
import io.sluice.hub.time.Cancellable;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.WebhookTable;
import io.sluice.persistence.node.RunTable;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells at a start whether an embedded database is a copy from before its last run. Each start and
 * stop, and every few seconds of writing, is counted in the database, and in a file outside the
 * home that no copy of the home includes.
 */
public final class CopyCheck implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CopyCheck.class);
  private static final Pattern FORM = Pattern.compile("1 ([0-9]{1,18})\n");

  private static final Duration STEP = Duration.ofSeconds(5);

  private final Database database;
  private final boolean noting;
  private final Scheduler scheduler;
  private final Cancellable ticker;
  private RunTable.Run run;
  private long writesCounted;
  private CompletableFuture<?> lastStep = CompletableFuture.completedFuture(null);

  /** What the database is, beside the last run on this machine. */
  enum Verdict {
    CURRENT,
    /** It was stopped cleanly elsewhere, and nothing here shows whether it ran on. */
    MOVED,
    OLD;

    /** The step that this machine has noted is 0 if it has never run the database. */
    static Verdict of(RunTable.Run last, long inode, long noted) {
      boolean copied = last.inode() != null && last.inode() != inode;
      if (noted > last.step() || (copied && last.running())) {
        return OLD;
      }
      return copied && noted != last.step() ? MOVED : CURRENT;
    }
  }

  private CopyCheck(Database database, Scheduler scheduler, RunTable.Run run) {
    this.scheduler = scheduler;
    this.noting = note(run);
    this.database = database;
    this.run = run;
    this.writesCounted = database.writeCount();
    this.ticker = scheduler.repeat("counting writes", STEP, this::stepIfWritten);
  }

  /**
   * Call it before anything else reads the database, and close it after the last write. It blocks.
   */
  public static CopyCheck start(Database database, Path directory, Scheduler scheduler) {
    long inode = inodeOf(directory);
    RunTable.Run last =
        database
            .read(RunTable::last)
            .join()
            .orElseGet(() -> new RunTable.Run(UUID.randomUUID().toString(), 0, false, null));
    long noted = notedStep(last.id());
    Verdict verdict = Verdict.of(last, inode, noted);
    RunTable.Run run = new RunTable.Run(last.id(), Math.max(noted, last.step()) + 1, true, inode);
    return new CopyCheck(
        database, scheduler, database.write(handle -> begin(handle, verdict, run)).join());
  }

  /** For a database that goes back in time together with its chain and all its peers. */
  public static void accept(Path directory) {
    try (Database database = Database.open(directory)) {
      database.write(CopyCheck::accept).join();
    }
  }

  /** Judges a stopped node's database as a start would. */
  public static void check(Path directory) {
    try (Database database = Database.open(directory)) {
      start(database, directory, Scheduler.system()).close();
    }
  }

  /** For a copy that has been dealt with, so that the next start does not count it again. */
  static Optional<RunTable.Run> accept(Handle handle) {
    return RunTable.last(handle)
        .map(
            last ->
                new RunTable.Run(
                    last.id(), Math.max(last.step(), notedStep(last.id())), false, null))
        .map(accepted -> RunTable.save(handle, accepted));
  }

  @Override
  public void close() {
    ticker.close();
    step(false).join();
  }

  private synchronized CompletableFuture<?> stepIfWritten() {
    long writes = database.writeCount();
    if (!run.running() || writes == writesCounted) {
      return lastStep;
    }
    writesCounted = writes + 1;
    return step(true);
  }

  /** Steps are stored and noted in order, so the file is never ahead of the database. */
  private synchronized CompletableFuture<?> step(boolean running) {
    RunTable.Run next = new RunTable.Run(run.id(), run.step() + 1, running, run.inode());
    run = next;
    // A database that has failed says so itself, and counts as one that was not stopped cleanly.
    lastStep =
        lastStep
            .thenCompose(noted -> database.write(handle -> RunTable.save(handle, next)))
            .thenApplyAsync(saved -> noting && note(saved), scheduler.blocking())
            .exceptionally(failed -> false);
    return lastStep;
  }

  private static RunTable.Run begin(Handle handle, Verdict verdict, RunTable.Run run) {
    if (verdict == Verdict.OLD) {
      LOG.warn("The database is a copy from before the node's last stop. Every channel is frozen.");
      OldData.mark(handle);
    } else if (verdict == Verdict.MOVED) {
      LOG.warn(
          "The home has come from another machine. Its API tokens and unspent proofs are void."
              + " Its webhooks are disabled.");
      OldData.voidWhatMayBeRevoked(handle, WebhookTable.Cause.MOVED);
    }
    return RunTable.save(handle, run);
  }

  private static long inodeOf(Path directory) {
    try {
      return (Long) Files.getAttribute(directory, "unix:ino");
    } catch (IOException e) {
      throw Reason.STORAGE_FAILED.exception(
          "cannot read " + directory + ": " + TextFile.describe(e));
    }
  }

  private static long notedStep(String id) {
    try {
      Matcher noted = FORM.matcher(Files.readString(fileOf(id)));
      return noted.matches() ? Long.parseLong(noted.group(1)) : 0;
    } catch (IOException none) {
      return 0;
    }
  }

  /** A node must start without it, as it has its channels to defend. */
  private static boolean note(RunTable.Run run) {
    Path file = fileOf(run.id());
    try {
      Files.createDirectories(file.resolveSibling(""));
      PrivateFiles.write(file, "1 " + run.step() + "\n");
      return true;
    } catch (IOException e) {
      LOG.warn(
          "Cannot write {}: {}. Point XDG_STATE_HOME at a writable directory outside the home.",
          file,
          TextFile.describe(e));
      return false;
    }
  }

  private static Path fileOf(String id) {
    return UserDirectories.state().resolve(id);
  }
}
