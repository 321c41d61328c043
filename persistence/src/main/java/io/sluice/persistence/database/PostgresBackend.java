package io.sluice.persistence.database;

import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A database on a PostgreSQL server. */
final class PostgresBackend implements Backend {
  private final CurrentSession sessions;
  private final PostgresWriter writer;
  private final List<Runnable> readers;

  private PostgresBackend(
      CurrentSession sessions, PostgresWriter writer, IntFunction<Runnable> reader) {
    this.sessions = sessions;
    this.writer = writer;
    this.readers = IntStream.range(0, Database.READERS).mapToObj(reader).toList();
  }

  /** Changes nothing in a database other than the one that the home's file names. */
  static PostgresBackend open(
      DatabaseUrl url,
      Tenancy tenancy,
      Recovery recovery,
      LastSeenFile lastSeenFile,
      Queues queues) {
    String process = PostgresSession.newProcessName();
    LossCheck lossCheck = new LossCheck(url, tenancy, recovery);
    CurrentSession sessions = new CurrentSession(queues.health());
    while (true) {
      PostgresSession session = null;
      try {
        LastSeen lastSeen = lastSeenFile.read();
        session = new PostgresSession(url, lastSeen, process, tenancy, Database.READERS);
        lastSeen.requireSameDatabase(CommitMark.idOf(session.writer()));
        Migrations.applyToPostgres(session.server());
        LastSeen seen = lossCheck.enter(session, lastSeen);
        lastSeenFile.noteRunning(seen);
        sessions.publish(session);
        queues.health().resume();
        CommitTracker commits = new CommitTracker(lastSeenFile, seen);
        PostgresWriter writer =
            new PostgresWriter(url, tenancy, lossCheck, queues, sessions, commits);
        return new PostgresBackend(
            sessions,
            writer,
            number -> new PostgresReader(number, tenancy, queues, sessions, writer, commits));
      } catch (IOException | SQLException | RuntimeException e) {
        if (session != null) {
          session.close();
        }
        if (!(e instanceof LossCheck.Undecided)) {
          throw PostgresSession.refusal(url, e);
        }
        queues.health().pause(SqlErrors.describe(e));
        LockSupport.parkNanos(PostgresWriter.RETRY_PAUSE.toNanos());
      }
    }
  }

  @Override
  public Runnable writer() {
    return writer;
  }

  @Override
  public List<Runnable> readers() {
    return readers;
  }

  @Override
  public InputStream copy() {
    throw PostgresSetup.noBackups();
  }

  @Override
  public void close() {
    sessions.current().ifPresent(PostgresSession::close);
  }
}
