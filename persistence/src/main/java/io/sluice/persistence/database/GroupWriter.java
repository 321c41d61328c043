package io.sluice.persistence.database;

import io.sluice.protocol.failure.Failure;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jdbi.v3.core.Handle;

/**
 * The only writer. Whatever arrived during one commit forms the next, so groups grow with load and
 * a lone write waits for nothing.
 */
final class GroupWriter implements Runnable {
  static final int MAX_GROUP = 1_024;

  private final JobQueue queue;
  private final H2Engine engine;
  private final DatabaseHealth health;
  private final Handle handle;
  private final PreparedStatement savepoint;
  private final PreparedStatement undo;
  private volatile CompletableFuture<Void> lastCommit = CompletableFuture.completedFuture(null);

  GroupWriter(JobQueue queue, H2Engine engine, Handle handle, DatabaseHealth health)
      throws SQLException {
    this.queue = queue;
    this.engine = engine;
    this.health = health;
    this.handle = handle;
    Connection connection = handle.getConnection();
    savepoint = connection.prepareStatement("SAVEPOINT job");
    undo = connection.prepareStatement("ROLLBACK TO SAVEPOINT job");
  }

  /** Completes when all that readers can see by now is durable, or the database has failed. */
  CompletionStage<Void> lastCommit() {
    return lastCommit;
  }

  @Override
  public void run() {
    for (var group = queue.take(MAX_GROUP); !group.isEmpty(); group = queue.take(MAX_GROUP)) {
      Optional<Failure> failure = health.failure();
      if (failure.isPresent()) {
        group.forEach(job -> job.refuse(failure.get()));
      } else {
        write(group);
      }
    }
  }

  private void runEachAlone(List<Job<?>> group) throws SQLException {
    for (Job<?> job : group) {
      if (job.error().isEmpty()) {
        savepoint.execute();
        if (!job.run(handle)) {
          undo.execute();
        }
      }
    }
  }

  private void write(List<Job<?>> group) {
    CompletableFuture<Void> commit = new CompletableFuture<>();
    try {
      handle.begin();
      // Jobs seldom fail, so only then does each get a savepoint.
      if (!group.stream().allMatch(job -> job.run(handle))) {
        handle.rollback().begin();
        runEachAlone(group);
      }
      // H2 shows a transaction to readers before it stores it.
      lastCommit = commit;
      handle.commit();
      engine.makeDurable();
      group.forEach(Job::complete);
      commit.complete(null);
      engine.compactIfDue();
    } catch (Throwable e) {
      Failure failure = health.fail(e);
      group.forEach(job -> job.refuse(failure));
      commit.complete(null);
    }
  }
}
