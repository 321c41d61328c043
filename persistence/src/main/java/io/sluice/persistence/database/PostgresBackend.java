package io.sluice.persistence.database;

import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;

/** A database on a PostgreSQL server. */
final class PostgresBackend implements Backend {
  private final PostgresLink link;
  private final PostgresWriter writer;
  private final List<Runnable> readers;

  private PostgresBackend(Queues queues, PostgresLink link, PostgresWriter writer) {
    this.link = link;
    this.writer = writer;
    this.readers =
        IntStream.range(0, Database.READERS)
            .<Runnable>mapToObj(number -> new PostgresReader(number, queues, link, writer))
            .toList();
  }

  /** Changes nothing in a database that the witness does not vouch for. */
  static PostgresBackend open(DatabaseUrl url, Tenancy tenancy, Witness witness, Queues queues) {
    String process = PostgresSession.newProcessName();
    PostgresSession session = null;
    try {
      session = new PostgresSession(url, process, tenancy, Database.READERS);
      Handle handle = session.writer().begin();
      witness.check(CommitMark.read(handle));
      tenancy.enter(handle, process);
      session.commit();
      Migrations.applyToPostgres(url);
      CommitMark all = CommitMark.read(handle);
      witness.note(all);
      PostgresLink link = new PostgresLink(queues.health());
      link.publish(session);
      return new PostgresBackend(
          queues,
          link,
          new PostgresWriter(
              url, tenancy, queues, link, witness, tenancy.own(handle, process), all));
    } catch (IOException | SQLException | RuntimeException e) {
      if (session != null) {
        session.close();
      }
      throw PostgresSession.refusal(url, e);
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
