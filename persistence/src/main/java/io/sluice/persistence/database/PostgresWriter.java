package io.sluice.persistence.database;

import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A process's only writer, with the same group commit as on H2. It holds a group through an outage,
 * and then learns from the {@link CommitCounts} whether to confirm it or to run it again. So no
 * caller is left with an unknown outcome while the database is in use.
 */
final class PostgresWriter implements Runnable {
  static final Duration RETRY_PAUSE = Duration.ofMillis(250);

  private static final Logger LOG = LoggerFactory.getLogger(PostgresWriter.class);
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);

  private final DatabaseUrl url;
  private final Tenancy tenancy;
  private final LossCheck lossCheck;
  private final JobQueue queue;
  private final DatabaseHealth health;
  private final CurrentSession sessions;
  private final CommitTracker commits;
  private volatile CompletableFuture<Void> lastCommit = CompletableFuture.completedFuture(null);
  private boolean inDoubt;
  private long checkDueNanos = System.nanoTime();

  PostgresWriter(
      DatabaseUrl url,
      Tenancy tenancy,
      LossCheck lossCheck,
      Queues queues,
      CurrentSession sessions,
      CommitTracker commits) {
    this.url = url;
    this.tenancy = tenancy;
    this.lossCheck = lossCheck;
    this.queue = queues.writes();
    this.health = queues.health();
    this.sessions = sessions;
    this.commits = commits;
  }

  /**
   * Completes when all that readers can see of its commits is durable, or the database has failed.
   */
  CompletionStage<Void> lastCommit() {
    return lastCommit;
  }

  @Override
  public void run() {
    while (!queue.isFinished()) {
      serve(queue.poll(GroupWriter.MAX_GROUP, CHECK_INTERVAL));
      commits.saveIfDue();
    }
    if (tenancy == Tenancy.SHARED && health.failure().isEmpty()) {
      sessions.current().ifPresent(this::leave);
    }
    commits.stop();
  }

  /** An empty group only looks after the connection, so that an idle node notices an outage. */
  private void serve(List<Job<?>> group) {
    CompletableFuture<Void> settled = new CompletableFuture<>();
    boolean stored = false;
    while (!stored && health.failure().isEmpty()) {
      stored = attempt(group, settled);
      if (!stored) {
        health.awaitUnlessFailed(
            new CompletableFuture<Boolean>()
                .completeOnTimeout(true, RETRY_PAUSE.toMillis(), TimeUnit.MILLISECONDS));
      }
    }
    if (stored) {
      group.forEach(Job::complete);
    } else {
      group.forEach(job -> job.refuse(health.failure().orElseThrow()));
    }
    settled.complete(null);
  }

  private boolean attempt(List<Job<?>> group, CompletableFuture<Void> settled) {
    PostgresSession session = sessions.current().orElse(null);
    boolean reconnecting = session == null;
    try {
      boolean stored = false;
      if (session == null) {
        LastSeen seen = commits.seen();
        session = new PostgresSession(url, seen, seen.process(), tenancy, Database.READERS);
        LastSeen found = lossCheck.reenter(session, seen, inDoubt);
        stored = found.ownCommits() > seen.ownCommits();
        inDoubt = false;
        commits.resumeAt(found);
        sessions.publish(session);
        reconnecting = false;
      }
      if (!stored) {
        List<String> standbys = System.nanoTime() - checkDueNanos >= 0 ? check(session) : null;
        if (!group.isEmpty() || standbys != null) {
          write(session, group, standbys, settled);
        }
      }
      sessions.worked(session);
      return true;
    } catch (Throwable e) {
      if (SqlErrors.in(e).isEmpty()) {
        // First, so that the next start knows too if the database has gone back in time.
        commits.save();
        health.fail(e);
      } else if (reconnecting) {
        health.pause(SqlErrors.describe(e));
      }
      if (session != null) {
        sessions.lose(session, e);
      }
      return false;
    }
  }

  /** Gives the standbys that confirm every commit, if they are not those that the mark names. */
  private @Nullable List<String> check(PostgresSession session) throws SQLException {
    Handle handle = session.writer();
    // A reload changes the server's settings under a live connection.
    ServerChecks.require(handle);
    // It tells an idle machine that it has been shut out. For one that leaves, that is no failure.
    if (tenancy == Tenancy.SHARED && !health.isStopping() && !commits.confirmOthers(handle)) {
      throw tenancy.shutOut();
    }
    List<String> standbys = ServerChecks.indispensableStandbys(handle);
    checkDueNanos = System.nanoTime() + CHECK_INTERVAL.toNanos();
    return standbys.equals(CommitMark.standbys(handle)) ? null : standbys;
  }

  private void write(
      PostgresSession session,
      List<Job<?>> group,
      @Nullable List<String> newStandbys,
      CompletableFuture<Void> settled)
      throws SQLException {
    Handle handle = begin(session, newStandbys);
    List<Job<?>> appends = group.stream().filter(job -> job.onlyRow().isPresent()).toList();
    if (appends.isEmpty() || appendAll(appends, handle)) {
      runEach(group.stream().filter(job -> job.onlyRow().isEmpty()).toList(), handle);
    } else {
      // Each is tried alone, so that one fenced actor fails no other.
      handle.rollback();
      runEach(group, begin(session, newStandbys));
    }
    lastCommit = settled;
    inDoubt = true;
    session.commit();
    inDoubt = false;
    commits.countOwn();
    if (newStandbys != null) {
      // A standby that was dropped lacks this commit, and that is how its promotion shows.
      commits.save();
    }
  }

  private Handle begin(PostgresSession session, @Nullable List<String> newStandbys) {
    Handle handle = session.writer().begin();
    if (!CommitCounts.advance(handle, session.process(), commits.seen().ownCommits())) {
      throw tenancy.shutOut();
    }
    if (newStandbys != null) {
      CommitMark.noteStandbys(handle, newStandbys);
    }
    return handle;
  }

  /** With no savepoint, which would cost two more exchanges. A failure spoils the transaction. */
  private static boolean appendAll(List<Job<?>> appends, Handle handle) throws SQLException {
    Job<?> all =
        JournalInserts.jobForAll(appends.stream().map(job -> job.onlyRow().orElseThrow()).toList());
    if (!all.run(handle)) {
      throwIfOutage(all);
      return false;
    }
    appends.forEach(Job::markAppended);
    return true;
  }

  private static void runEach(List<Job<?>> jobs, Handle handle) throws SQLException {
    if (jobs.isEmpty()) {
      return;
    }
    try (Statement statement = handle.getConnection().createStatement()) {
      statement.execute("SAVEPOINT job");
      for (Job<?> job : jobs) {
        // The release fails if the callback swallowed an error, which has spoilt its changes.
        if (!job.run(handle, () -> statement.execute("RELEASE SAVEPOINT job; SAVEPOINT job"))) {
          throwIfOutage(job);
          statement.execute("ROLLBACK TO SAVEPOINT job");
        }
      }
    }
  }

  private static void throwIfOutage(Job<?> failed) throws SQLException {
    Optional<SQLException> outage =
        failed.error().filter(SqlErrors::isOutage).flatMap(SqlErrors::in);
    if (outage.isPresent()) {
      throw outage.get();
    }
  }

  /**
   * Removes this machine's row, so that a copy of a stopped cluster's database waits for no
   * machine's check.
   */
  private void leave(PostgresSession session) {
    try {
      MachineTable.remove(session.writer().begin(), session.process());
      session.commit();
    } catch (SQLException | JdbiException e) {
      LOG.info("Cannot tell the database that this machine has stopped: {}", SqlErrors.describe(e));
    }
  }
}
