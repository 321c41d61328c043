package io.sluice.persistence.database;

import io.sluice.protocol.failure.Reason;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides, before a new session serves anything, whether its database may have lost a confirmed
 * commit, and if so marks the data as old.
 *
 * <p>It has, if it lacks one that this process knows of. It may have, if it is another {@link
 * DatabaseCopy} than the last, unless that is a promoted standby which confirmed every commit, or
 * every process that was writing finds its own last commit in it.
 */
final class LossCheck {
  private static final Logger LOG = LoggerFactory.getLogger(LossCheck.class);

  private final DatabaseUrl url;
  private final Tenancy tenancy;
  private final Recovery recovery;
  private @Nullable DatabaseCopy awaitedIn;
  private long awaitedSinceNanos;

  /** Other machines have yet to look for their commits. Try again with a new session. */
  static final class Undecided extends SQLException {
    private static final long serialVersionUID = 1;

    Undecided() {
      super("it is another copy than before, and not every machine has found its writes there yet");
    }
  }

  LossCheck(DatabaseUrl url, Tenancy tenancy, Recovery recovery) {
    this.url = url;
    this.tenancy = tenancy;
    this.recovery = recovery;
  }

  /**
   * Admits a process that starts. It remembers nothing, so it can go on with old data once that is
   * marked.
   */
  LastSeen enter(PostgresSession session, LastSeen lastSeen) throws SQLException {
    Handle handle = session.writer().begin();
    CommitMark.lock(handle);
    DatabaseCopy copy = DatabaseCopy.of(handle);
    Optional<String> loss = lossIn(session, copy, lastSeen);
    if (loss.isPresent()) {
      markAsOld(session, lastSeen);
      // By itself, so that it stops the other machines even if this one is refused below.
      accept(session, copy);
      LOG.warn("The channels are frozen, as the database {}", loss.get());
      CommitMark.lock(handle.begin());
    }
    tenancy.enter(handle, session.process(), url);
    MachineTable.add(handle, session.process(), copy);
    CommitMark mark = accept(session, copy);
    return new LastSeen(
        mark.databaseId(), mark.recoveries(), copy, mark.commits(), session.process(), 1, true);
  }

  /**
   * For a process that has lost its connection. It fails for good unless nothing is lost.
   *
   * @param inDoubt whether its last commit got no answer
   * @return what it knows now, with that commit if it took place
   */
  LastSeen reenter(PostgresSession session, LastSeen seen, boolean inDoubt) throws SQLException {
    Handle handle = session.writer().begin();
    seen.requireSameDatabase(CommitMark.idOf(handle));
    try {
      CommitMark.lock(handle);
      DatabaseCopy copy = DatabaseCopy.of(handle);
      if (CommitMark.read(handle).recoveries() > seen.recoveries()) {
        throw Reason.STORAGE_FAILED.exception(
            "it was marked as recovered meanwhile. Start the node again: its channels are frozen");
      }
      Optional<String> loss = lossIn(session, copy, seen);
      if (loss.isPresent()) {
        markAsOld(session, seen);
        accept(session, copy);
        throw Reason.STORAGE_FAILED.exception(
            "it " + loss.get() + ". Start the node again: its channels are frozen");
      }
      long own = CommitCounts.of(handle, seen.process()).orElseThrow(tenancy::shutOut);
      if (own > seen.ownCommits() + (inDoubt ? 1 : 0)) {
        throw tenancy.shutOut();
      }
      // What was found may be on this server alone. A standby that confirms this write has it too.
      long all = accept(session, copy).commits();
      return seen.in(copy).withCommits(own, all - own);
    } catch (RuntimeException e) {
      // Only a start migrates the tables, and waiting would not bring the missing ones.
      throw SqlErrors.hasState(e, "42P01", "42703")
          ? Reason.STORAGE_FAILED.exception(
              "it has gone back to the tables of an earlier release. Start the node again")
          : e;
    }
  }

  /** If the data must be marked as old, the reason, as words that follow "the database". */
  private Optional<String> lossIn(PostgresSession session, DatabaseCopy copy, LastSeen seen)
      throws SQLException {
    Handle handle = session.writer();
    CommitMark found = CommitMark.read(handle);
    if (seen.knowsSuccessorOf(found, copy)) {
      throw new SQLException(
          "the server is a former primary, which a standby has replaced."
              + " If nothing newer is left, run `sluice database recovered`");
    }
    Optional<Long> own = CommitCounts.everOf(handle, seen.process());
    Optional<String> missing = seen.missingFrom(found, own);
    if (missing.isPresent()) {
      return missing.map(what -> "has lost confirmed writes (" + what + ")");
    }
    DatabaseCopy checked = DatabaseCopy.parse(found.checkedCopy()).orElse(copy);
    boolean synchronous =
        checked.promoted().equals(copy) && ServerChecks.wasStandby(handle, found.standbys());
    if (checked.equals(copy) || synchronous || everyProcessHasChecked(session, copy, seen)) {
      return Optional.empty();
    }
    return Optional.of(
        "may have lost confirmed writes (it is a copy that is not known to be a synchronous"
            + " standby, and a process that was writing has died)");
  }

  private boolean everyProcessHasChecked(PostgresSession session, DatabaseCopy copy, LastSeen seen)
      throws SQLException {
    Handle handle = session.writer();
    if (seen.exact()) {
      MachineTable.noteChecked(handle, seen.process(), copy);
    }
    List<String> others = MachineTable.yetToCheck(handle, copy);
    if (others.isEmpty()) {
      return true;
    }
    if (!copy.equals(awaitedIn)) {
      awaitedIn = copy;
      awaitedSinceNanos = System.nanoTime();
    }
    boolean mayYetCome =
        tenancy == Tenancy.SHARED
            && !others.contains(seen.process())
            && System.nanoTime() - awaitedSinceNanos < recovery.timeout().toNanos();
    if (mayYetCome) {
      session.commit();
      throw new Undecided();
    }
    return false;
  }

  private void markAsOld(PostgresSession session, LastSeen seen) throws SQLException {
    Handle handle = session.writer();
    // It takes as long as the data is large.
    handle.execute("SET LOCAL statement_timeout = 0");
    int timeout = handle.getConnection().getNetworkTimeout();
    handle.getConnection().setNetworkTimeout(Runnable::run, 0);
    CommitMark.renew(handle, seen.recoveries());
    if (tenancy == Tenancy.SHARED) {
      CommitMark.waiveStandby(handle);
    }
    recovery.markAsOld().useHandle(handle);
    handle.getConnection().setNetworkTimeout(Runnable::run, timeout);
  }

  /** Commits. The mark that it gives holds only what the standby has by then. */
  private static CommitMark accept(PostgresSession session, DatabaseCopy copy) throws SQLException {
    Handle handle = session.writer();
    CommitMark.accept(handle, copy);
    CommitMark mark = CommitMark.read(handle);
    session.commit();
    return mark;
  }
}
