package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Samples;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.history.EndedPayments;
import io.sluice.persistence.history.HistoryIndex;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.PaymentFilter;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.ChannelTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MoveTest {
  private static final int EVENTS = size(600, 100_000);

  private final DatabaseUrl url = TestPostgres.shared().newDatabase();
  private final Samples samples = new Samples(1);
  @TempDir Path directory;

  @Test
  void everythingArrivesAndTheOldFilesNeverOpenAgain(@TempDir Path elsewhere) throws IOException {
    List<PaymentRecord> payments = new ArrayList<>();
    try (Database old = Database.create(directory);
        CountingActors counters = new CountingActors(old)) {
      counters.start("a").add(Collections.nCopies(EVENTS, "event").toArray()).join();
      for (int i = 0; i < 600; i++) {
        payments.add(0, addPayment(old));
      }
      // The table that refers to another comes first in the alphabet.
      old.write(
              handle ->
                  handle.execute("INSERT INTO node_ledger VALUES (1, ?)", (Object) new byte[20])
                      + ChannelTable.insert(
                          handle,
                          new ChannelRow(
                              samples.of(ChannelId.class),
                              1,
                              Address.ZERO,
                              Instant.EPOCH,
                              true,
                              false,
                              false)))
          .join();
    }
    assertRefused(
        () -> Database.connect(directory, url), Reason.INVALID_CONFIGURATION, "database move");

    Path oldFiles = PostgresSetup.move(directory, url).oldFiles();

    try (Database moved = Database.connect(directory, url);
        CountingActors counters = new CountingActors(moved)) {
      assertThat(counters.start("a").add("next").join()).isEqualTo(EVENTS + 1);
      payments.add(0, addPayment(moved));
      assertThat(
              HistoryIndex.open(moved)
                  .page(new SlicedReads(moved, Runnable::run), PaymentFilter.ALL, null, 1_000)
                  .join())
          .isEqualTo(payments);
      assertThat(moved.read(ChannelTable::all).join()).hasSize(1);
    }
    assertRefused(
        () -> PostgresSetup.move(directory, url), Reason.INVALID_CONFIGURATION, "already");
    assertRefused(() -> Database.open(directory), Reason.INVALID_CONFIGURATION, "on PostgreSQL");
    Files.move(oldFiles, Installation.filesIn(elsewhere));
    assertRefused(() -> Database.open(elsewhere), Reason.STORAGE_FAILED, "old copy");
  }

  @Test
  void aMoveThatFailsLeavesNoRowAndCanBeRepeated() {
    try (Database old = Database.create(directory)) {
      addPayment(old);
      old.write(handle -> handle.execute("CREATE TABLE zz_unknown AS SELECT 1 AS one")).join();
    }

    assertRefused(() -> PostgresSetup.move(directory, url), Reason.STORAGE_FAILED, "zz_unknown");

    assertThat(TestPostgres.number(url, "SELECT COUNT(*) FROM ended_payment")).isZero();
    Database.open(directory).close();
    TestPostgres.run(url, "CREATE TABLE zz_unknown (one INTEGER)");
    assertThat(PostgresSetup.move(directory, url).rows()).isEqualTo(4);
  }

  @Test
  void aDatabaseThatHoldsAnythingElseIsLeftAlone() {
    Database.create(directory).close();
    TestPostgres.run(url, "CREATE TABLE theirs (one INTEGER)");

    assertRefused(() -> PostgresSetup.move(directory, url), Reason.STORAGE_FAILED, "not empty");

    Database.open(directory).close();
  }

  private PaymentRecord addPayment(Database database) {
    PaymentRecord payment = samples.endedPayment();
    database
        .write(
            handle -> {
              EndedPayments.insert(
                  handle,
                  List.of(new Numbered<>(HistoryIndex.last(handle).payment() + 1, payment)));
              return true;
            })
        .join();
    return payment;
  }
}
