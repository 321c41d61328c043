package io.sluice.persistence.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
  @TempDir Path directory;

  @Test
  void anActorRecoversFromItsSnapshotAndTheEventsAfterIt() {
    try (Database database = Database.create(directory);
        Tallies tallies = new Tallies(database)) {
      Tallies.Running tally = tallies.start("a");
      for (long count = 1; count <= 170; count++) {
        assertThat(tally.add("event").join()).isEqualTo(count);
      }
      awaitPruned(database, 100);
    }
    try (Database database = Database.open(directory);
        Tallies tallies = new Tallies(database)) {
      assertThat(tallies.start("a").add("one", "two").join()).isEqualTo(172);
      assertThat(tallies.start("b").add().join()).isZero();
    }
  }

  private static void awaitPruned(Database database, long upTo) {
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> number(database, "SELECT MIN(sequence_number) FROM event_journal") == upTo);
  }

  private static long number(Database database, String query) {
    return database.read(handle -> handle.select(query).mapTo(long.class).one()).join();
  }
}
