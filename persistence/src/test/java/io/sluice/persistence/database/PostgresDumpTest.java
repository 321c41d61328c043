package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TestPostgres;
import java.nio.file.Path;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;

/** While pg_dump holds its snapshot, the server keeps every version of a row that is updated. */
class PostgresDumpTest extends OnPostgres {
  private static final String PAGES_READ =
      """
      SELECT SUM(pg_stat_get_xact_blocks_fetched(oid)) FROM pg_class
      WHERE relnamespace = 'public'::regnamespace
      """;

  /** These tests count pages, so their tables must have no past. */
  @Override
  DatabaseUrl createIn(Path home) {
    DatabaseUrl fresh = server.newDatabase();
    PostgresSetup.create(home, fresh);
    return fresh;
  }

  @Test
  void aCommitReadsNoMorePagesLateInADumpThanAtItsStart() {
    try (Handle dump = Jdbi.open(url.withPassword())) {
      dump.begin().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT 1");
      long atFirst = pagesOfACommit(10);

      long later = pagesOfACommit(size(2_000, 40_000));

      // An index gains a level or two.
      assertThat(later).isLessThanOrEqualTo(atFirst + size(6, 12));
      dump.rollback();
    }
  }

  @Test
  void pruningAJournalPassesOverWhatEarlierPruningsDeleted() {
    TestPostgres.run(
        url,
        """
        INSERT INTO event_journal (persistence_id, sequence_number, writer, write_timestamp,
          adapter_manifest, event_payload, event_ser_id, event_ser_manifest)
        SELECT 'a', number, '', 0, '', repeat('x', 1500)::bytea, 0, '' FROM generate_series(1, 10000) number;
        ANALYZE event_journal
        """);
    try (Handle dump = Jdbi.open(url.withPassword())) {
      dump.begin().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT 1");
      long atFirst = pagesToPrune(200);
      pagesToPrune(9_000);

      assertThat(pagesToPrune(9_200)).isLessThan(2 * atFirst);
      dump.rollback();
    }
    assertThat(TestPostgres.number(url, "SELECT COUNT(*) FROM event_journal")).isEqualTo(801);
  }

  private long pagesToPrune(long upTo) {
    return database
        .write(
            handle -> {
              long before = handle.select(PAGES_READ).mapTo(long.class).one();
              EventRows.prune(handle, "a", upTo);
              return handle.select(PAGES_READ).mapTo(long.class).one() - before;
            })
        .join();
  }

  /** The server's counter runs on over several commits, and is reset now and then. */
  private long pagesOfACommit(int commitsBefore) {
    for (int i = 0; i < commitsBefore; i++) {
      database.write(handle -> 0).join();
    }
    long least = Long.MAX_VALUE;
    long before = pagesSoFar();
    for (int i = 0; i < 10; i++) {
      long after = pagesSoFar();
      least = after > before ? Math.min(least, after - before) : Math.min(least, after);
      before = after;
    }
    return least;
  }

  private long pagesSoFar() {
    return database.write(handle -> handle.select(PAGES_READ).mapTo(long.class).one()).join();
  }
}
