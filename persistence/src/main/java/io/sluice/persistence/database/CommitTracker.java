package io.sluice.persistence.database;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jdbi.v3.core.Handle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts the commits that a running process knows to be confirmed, and keeps its {@link
 * LastSeenFile} up to date. Only {@link #confirmOthers} is for other threads than the writer's.
 */
final class CommitTracker {
  private static final Logger LOG = LoggerFactory.getLogger(CommitTracker.class);
  private static final Duration SAVE_INTERVAL = Duration.ofSeconds(5);

  private final LastSeenFile lastSeenFile;
  private final AtomicLong commitsOfOthers;
  private LastSeen seen;
  private long saved;
  private long savedAtNanos = System.nanoTime();
  private boolean warned;

  private interface Note {
    void write(LastSeen seen) throws IOException;
  }

  CommitTracker(LastSeenFile lastSeenFile, LastSeen seen) {
    this.lastSeenFile = lastSeenFile;
    this.seen = seen;
    this.commitsOfOthers = new AtomicLong(seen.commitsOfOthers());
    this.saved = seen.commits();
  }

  LastSeen seen() {
    return seen.withCommits(seen.ownCommits(), commitsOfOthers.get());
  }

  /** Call it before the commit's writes are confirmed, so that a killed process has noted them. */
  void countOwn() {
    seen = seen.withCommits(seen.ownCommits() + 1, commitsOfOthers.get());
    note(lastSeenFile::noteCounts);
  }

  /** See {@link CommitCounts#confirmOthers}. Gives false if this process has been shut out. */
  boolean confirmOthers(Handle handle) throws SQLException {
    Optional<Long> others = CommitCounts.confirmOthers(handle, commitsOfOthers.get());
    others.ifPresent(count -> commitsOfOthers.accumulateAndGet(count, Math::max));
    return others.isPresent();
  }

  void resumeAt(LastSeen found) {
    seen = found;
    commitsOfOthers.accumulateAndGet(found.commitsOfOthers(), Math::max);
    save();
  }

  void saveIfDue() {
    if (System.nanoTime() - savedAtNanos > SAVE_INTERVAL.toNanos() && seen().commits() != saved) {
      save();
    }
  }

  void save() {
    savedAtNanos = System.nanoTime();
    note(
        now -> {
          lastSeenFile.noteRunning(now);
          saved = now.commits();
          warned = false;
        });
  }

  void stop() {
    note(lastSeenFile::noteStopped);
  }

  /**
   * A failure to write the file is only logged. The database has every write, and stopping would
   * leave the channels unguarded.
   */
  private void note(Note note) {
    try {
      note.write(seen());
    } catch (IOException e) {
      if (!warned) {
        LOG.warn(
            "Cannot note the database's last commit in the home: {}", DatabaseHealth.describe(e));
      }
      warned = true;
    }
  }
}
