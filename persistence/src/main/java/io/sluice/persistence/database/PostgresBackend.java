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
  private final PostgresLink link;
  private final PostgresWriter writer;
  private final List<Runnable> readers;

  private PostgresBackend(PostgresLink link, PostgresWriter writer, IntFunction<Runnable> reader) {
    this.link = link;
    this.writer = writer;
    this.readers = IntStream.range(0, Database.READERS).mapToObj(reader).toList();
  }

  /** Changes nothing in a database other than the one that the home's file names. */
  static PostgresBackend open(
      DatabaseUrl url, Tenancy tenancy, Recovery recovery, Witness witness, Queues queues) {
    String process = PostgresSession.newProcessName();
    Admission admission = new Admission(url, tenancy, recovery);
    PostgresLink link = new PostgresLink(queues.health());
    while (true) {
      PostgresSession session = null;
      try {
        LastSeen witnessed = witness.read();
        session = new PostgresSession(url, witnessed, process, tenancy, Database.READERS);
        witnessed.requireSameDatabase(CommitMark.idOf(session.writer()));
        Migrations.applyToPostgres(session.server());
        LastSeen seen = admission.enter(session, witnessed);
        witness.noteRunning(seen);
        link.publish(session);
        queues.health().resume();
        Progress progress = new Progress(witness, seen);
        PostgresWriter writer = new PostgresWriter(url, tenancy, admission, queues, link, progress);
        return new PostgresBackend(
            link,
            writer,
            number -> new PostgresReader(number, tenancy, queues, link, writer, progress));
      } catch (IOException | SQLException | RuntimeException e) {
        if (session != null) {
          session.close();
        }
        if (!(e instanceof Admission.Undecided)) {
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
    link.current().ifPresent(PostgresSession::close);
  }
}
