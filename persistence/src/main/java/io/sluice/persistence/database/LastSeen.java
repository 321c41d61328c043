package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a process knows of its PostgreSQL database: from memory, or at its start from the {@link
 * LastSeenFile} of the process before it.
 *
 * @param copy null if the home's file is of the first format
 * @param commits of every process, all confirmed
 * @param ownCommits those of them that {@code process} made
 * @param exact whether {@code process} is sure to have confirmed no later one
 */
record LastSeen(
    String databaseId,
    long recoveries,
    @Nullable DatabaseCopy copy,
    long commits,
    String process,
    long ownCommits,
    boolean exact) {

  /** What is known of a database that no process uses. */
  static LastSeen of(CommitMark mark, DatabaseCopy copy) {
    return new LastSeen(mark.databaseId(), mark.recoveries(), copy, mark.commits(), "", 0, true);
  }

  long commitsOfOthers() {
    return commits - ownCommits;
  }

  LastSeen withCommits(long own, long ofOthers) {
    return new LastSeen(databaseId, recoveries, copy, own + ofOthers, process, own, exact);
  }

  LastSeen in(DatabaseCopy other) {
    return new LastSeen(databaseId, recoveries, other, commits, process, ownCommits, exact);
  }

  void requireSameDatabase(String foundId) {
    if (!databaseId.equals(foundId)) {
      throw Reason.STORAGE_FAILED.exception(
          "it is not the database that this node last used. Check database.url;"
              + " if it is an older copy of that one, run `sluice database recovered`");
    }
  }

  /** Whether a promotion has put another server in that one's place. */
  boolean knowsSuccessorOf(CommitMark found, DatabaseCopy foundCopy) {
    return found.recoveries() <= recoveries && copy != null && copy.hasReplaced(foundCopy);
  }

  /**
   * What is sure to be missing, in words. Nothing is, if the data was marked as old since.
   *
   * @param foundOwn the count of {@code process}, unless the database has forgotten it
   */
  Optional<String> missingFrom(CommitMark found, Optional<Long> foundOwn) {
    if (found.recoveries() != recoveries) {
      return Optional.of("it is from before its last recovery")
          .filter(older -> found.recoveries() < recoveries);
    }
    // The others' commits could make up for a loss in the total.
    long missing = Math.max(commits - found.commits(), ownCommits - foundOwn.orElse(ownCommits));
    return missing > 0 ? Optional.of("it lacks at least " + missing) : Optional.empty();
  }
}
