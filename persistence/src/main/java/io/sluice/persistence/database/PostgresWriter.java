package io.sluice.persistence.database;

import java.io.IOException;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jdbi.v3.core.Handle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A process's only writer, with the same group commit as on H2. It holds a group through an outage,
 * and then learns from the {@link CommitMark} whether to confirm it or to run it again. So no
 * caller is left with an unknown outcome while the database is in use.
 */
final class PostgresWriter implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(PostgresWriter.class);
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(250);
  private static final Duration WITNESS_INTERVAL = Duration.ofSeconds(5);

  private final DatabaseUrl url;
  private final Tenancy tenancy;
  private final JobQueue queue;
  private final Health health;
  private final PostgresLink link;
  private final Witness witness;
  private volatile CompletableFuture<Void> lastCommit = CompletableFuture.completedFuture(null);
  private CommitMark confirmed;
  private long commitsOfOthers;
  private long witnessed;
  private boolean inDoubt;
  private long checkedAtNanos = System.nanoTime();
  private long witnessedAtNanos = System.nanoTime();

  PostgresWriter(
      DatabaseUrl url,
      Tenancy tenancy,
      Queues queues,
      PostgresLink link,
      Witness witness,
      CommitMark confirmed,
      CommitMark all) {
    this.tenancy = tenancy;
    this.url = url;
    this.queue = queues.writes();
    this.health = queues.health();
    this.link = link;
    this.witness = witness;
    this.confirmed = confirmed;
    this.commitsOfOthers = all.commits() - confirmed.commits();
    this.witnessed = all.commits();
  }

  /** Completes when all that readers can see by now is durable, or the database has failed. */
  CompletionStage<Void> lastCommit() {
    return lastCommit;
  }

  @Override
  public void run() {
    while (!queue.isFinished()) {
      serve(queue.poll(GroupWriter.MAX_GROUP, CHECK_INTERVAL));
      if (System.nanoTime() - witnessedAtNanos > WITNESS_INTERVAL.toNanos()) {
        updateWitness();
      }
    }
    updateWitness();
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
      group.forEach(Job::announce);
    } else {
      group.forEach(job -> job.refuse(health.failure().orElseThrow()));
    }
    settled.complete(null);
  }

  private boolean attempt(List<Job<?>> group, CompletableFuture<Void> settled) {
    PostgresSession session = link.current().orElse(null);
    boolean reconnecting = session == null;
    try {
      boolean stored = false;
      if (session == null) {
        session = new PostgresSession(url, confirmed.writer(), tenancy, Database.READERS);
        stored = resolveDoubt(session);
        link.publish(session);
        reconnecting = false;
      } else if (System.nanoTime() - checkedAtNanos >= CHECK_INTERVAL.toNanos()) {
        // A reload changes the server's settings under a live connection.
        ServerChecks.require(session.writer());
        // A machine that leaves in good order is shut out too, and that is no failure.
        if (tenancy == Tenancy.SHARED && !health.isStopping()) {
          countOthers(session.writer());
        }
        checkedAtNanos = System.nanoTime();
      }
      if (!stored && !group.isEmpty()) {
        write(session, group, settled);
      }
      link.worked(session);
      return true;
    } catch (Throwable e) {
      if (SqlErrors.in(e).isEmpty()) {
        // First, so that a restart is refused too if the database has gone back in time.
        updateWitness();
        health.fail(e);
      } else if (reconnecting) {
        health.pause(SqlErrors.describe(e));
      }
      if (session != null) {
        link.lose(session, e);
      }
      return false;
    }
  }

  /** Checks a new session's database, and tells whether it has the commit that got no answer. */
  private boolean resolveDoubt(PostgresSession session) throws SQLException {
    Handle handle = session.writer().begin();
    CommitMark.read(handle).requireAtLeast(confirmed.databaseId(), knownCommits());
    CommitMark found = tenancy.own(handle, confirmed.writer());
    found.requireAtLeast(confirmed.databaseId(), confirmed.commits());
    boolean committed = inDoubt && found.equals(confirmed.next());
    if (!committed && !found.equals(confirmed)) {
      throw CommitMark.overtaken();
    }
    // What was found may be on this server alone. A standby that confirms a later write has it too.
    tenancy.touch(handle, confirmed.writer());
    session.commit();
    confirmed = found;
    inDoubt = false;
    return committed;
  }

  private void write(PostgresSession session, List<Job<?>> group, CompletableFuture<Void> settled)
      throws SQLException {
    Handle handle = session.writer().begin();
    tenancy.advance(handle, confirmed);
    try (Statement statement = handle.getConnection().createStatement()) {
      statement.execute("SAVEPOINT job");
      List<Appending.Row> rows = group.stream().flatMap(job -> job.onlyRow().stream()).toList();
      // If that fails, each is tried alone, so that one fenced actor fails no other.
      boolean appended = rows.size() > 1 && runOrUndo(Appending.jobForAll(rows), handle, statement);
      for (Job<?> job : group) {
        if (appended && job.onlyRow().isPresent()) {
          job.doneInItsPlace();
        } else {
          runOrUndo(job, handle, statement);
        }
      }
    }
    lastCommit = settled;
    inDoubt = true;
    session.commit();
    inDoubt = false;
    confirmed = confirmed.next();
  }

  private static boolean runOrUndo(Job<?> job, Handle handle, Statement statement)
      throws SQLException {
    // The release fails if the callback swallowed an error, which has spoilt its changes.
    if (job.run(handle, () -> statement.execute("RELEASE SAVEPOINT job; SAVEPOINT job"))) {
      return true;
    }
    Optional<SQLException> outage = job.error().filter(SqlErrors::isOutage).flatMap(SqlErrors::in);
    if (outage.isPresent()) {
      throw outage.get();
    }
    statement.execute("ROLLBACK TO SAVEPOINT job");
    return false;
  }

  /** It also tells an idle machine that it has been shut out. */
  private void countOthers(Handle handle) {
    long own = tenancy.own(handle, confirmed.writer()).commits();
    commitsOfOthers = Math.max(commitsOfOthers, CommitMark.read(handle).commits() - own);
  }

  private long knownCommits() {
    return commitsOfOthers + confirmed.commits();
  }

  private void updateWitness() {
    witnessedAtNanos = System.nanoTime();
    long known = knownCommits();
    if (witnessed != known) {
      try {
        witness.note(new CommitMark(confirmed.databaseId(), known, confirmed.writer()));
        witnessed = known;
      } catch (IOException e) {
        // The database has every write, and stopping would only leave the channels unguarded.
        LOG.warn("Cannot note the database's last commit in the home: {}", Health.describe(e));
      }
    }
  }
}
