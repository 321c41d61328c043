package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static io.sluice.persistence.Checks.size;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Checks;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresOutageTest extends OnPostgres {
  private static final String WAITING_FOR_STANDBY =
      " FROM pg_stat_activity WHERE wait_event = 'SyncRep'";

  private final AtomicInteger confirmed = new AtomicInteger();
  private volatile boolean enough;

  @Test
  void aCrashOfTheServerFailsNoRequestAndStoresEachWriteOnce() {
    CompletableFuture<?> load = load(8);
    for (int round = 0; round < size(1, 20); round++) {
      awaitMoreWrites();
      server.crash();
      awaitOutage("");
      int before = confirmed.get();
      CompletableFuture<Integer> read = database.read(Notes::check);
      server.start();
      assertThat(read.join()).isGreaterThanOrEqualTo(before);
    }
    assertEachWriteIsStoredOnce(load);
  }

  @Test
  void connectionsThatBreakAtAnyMomentStoreEachWriteOnce() {
    CompletableFuture<?> load = load(8);
    for (int round = 0; round < size(4, 120); round++) {
      awaitMoreWrites();
      CompletableFuture<Integer> read = database.read(Notes::check);
      cutConnections();
      assertThat(read.join()).isPositive();
    }
    assertEachWriteIsStoredOnce(load);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pg_terminate_backend", "pg_cancel_backend"})
  void aCommitThatTheStandbyHasNotConfirmedIsNeitherAnnouncedNorRepeated(String interruption) {
    // It would hide the warning, which is the only sign of a cancelled wait.
    server.run("ALTER DATABASE " + TestPostgres.nameOf(url) + " SET client_min_messages = error");
    database.close();
    database = Database.connect(directory, url);
    CompletableFuture<?> load = load(1);
    server.configure("synchronous_standby_names", "absent");
    patiently().until(() -> server.number("SELECT COUNT(*)" + WAITING_FOR_STANDBY) == 1);
    int before = confirmed.get();

    server.run("SELECT " + interruption + "(pid)" + WAITING_FOR_STANDBY);
    awaitOutage("");
    CompletableFuture<Integer> read = database.read(Notes::check);
    patiently().until(() -> server.number("SELECT COUNT(*)" + WAITING_FOR_STANDBY) == 1);

    assertThat(TestPostgres.number(url, "SELECT written FROM note_count")).isEqualTo(before + 1);
    assertThat(confirmed).hasValue(before);
    assertThat(read).isNotDone();
    server.reset();
    assertEachWriteIsStoredOnce(load);
  }

  /** The old connection still holds the lock, as after a break that the server has not noticed. */
  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aServerThatStopsAnsweringIsAnOutageAndTheOldSessionIsEnded() {
    CompletableFuture<?> load = load(1);
    server.configure("synchronous_standby_names", "absent");
    patiently().until(() -> server.number("SELECT COUNT(*)" + WAITING_FOR_STANDBY) == 1);
    long old = server.number("SELECT pid" + WAITING_FOR_STANDBY);

    awaitOutage("");
    patiently()
        .until(
            () -> server.number("SELECT COUNT(*) FROM pg_stat_activity WHERE pid = " + old) == 0);

    server.reset();
    assertEachWriteIsStoredOnce(load);
  }

  @Test
  void aFullDiskIsAnOutageAndTheWholeGroupRunsAgain() {
    TestPostgres.run(
        url,
        """
        CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql
          AS $$ BEGIN RAISE disk_full USING MESSAGE = 'no space left'; END $$;
        CREATE TRIGGER no_space BEFORE INSERT ON note FOR EACH ROW EXECUTE FUNCTION no_space()
        """);
    CompletableFuture<?> load = load(8);
    awaitOutage("no space left");
    assertThat(confirmed).hasValue(0);

    TestPostgres.run(
        url,
        "CREATE OR REPLACE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NEW; END $$");
    assertEachWriteIsStoredOnce(load);
  }

  @Test
  void theLockIsTakenAgainAfterAnOutage() throws Exception {
    CompletableFuture<Integer> write;
    try (Connection other = url.connect()) {
      CompletableFuture<?> taken =
          CompletableFuture.runAsync(
              () ->
                  Jdbi.create(other)
                      .open()
                      .execute("SELECT pg_advisory_lock(?)", PostgresSession.LOCK));
      patiently().until(() -> server.number("SELECT COUNT(*) FROM pg_locks WHERE NOT granted") > 0);
      server.run(
          "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE granted AND locktype = 'advisory'");
      taken.join();
      write = database.write(Notes::add);
      awaitOutage("another process is using it");
      assertThat(write).isNotDone();
    }
    assertThat(write.join()).isEqualTo(1);
  }

  @Test
  void aDatabaseThatAnotherProcessUsedDuringTheOutageIsNotUsedAgain(@TempDir Path elsewhere)
      throws IOException {
    Checks.setContent(elsewhere, Checks.contentOf(directory));
    CompletableFuture<Void> release = new CompletableFuture<>();
    Notes.holdWriter(database, release);
    try {
      cutConnections();
      Database.connect(elsewhere, url).close();
    } finally {
      release.complete(null);
    }

    assertRefused(
        database.write(Notes::add)::join, Reason.STORAGE_FAILED, "another process has used");
  }

  @Test
  void aUrlWithSeveralHostsFindsTheOneThatAnswers() throws IOException {
    database.close();
    try (Socket deaf = new Socket()) {
      deaf.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String hosts = "//127.0.0.1:" + deaf.getLocalPort() + ",";
      database =
          Database.connect(directory, DatabaseUrl.parse(url.withPassword().replace("//", hosts)));
      cutConnections();
      assertThat(database.write(Notes::add).join()).isEqualTo(1);
    }
  }

  @Test
  void closingDuringAnOutageRefusesWhatWaits() {
    server.run("ALTER DATABASE " + TestPostgres.nameOf(url) + " ALLOW_CONNECTIONS false");
    cutConnections();
    awaitOutage("not currently accepting connections");
    CompletableFuture<Integer> write = database.write(Notes::add);
    CompletableFuture<Integer> read = database.read(Notes::check);

    database.close();

    assertRefused(write::join, Reason.STORAGE_FAILED, "not currently accepting");
    assertRefused(read::join, Reason.STORAGE_FAILED, "not currently accepting");
  }

  private void awaitMoreWrites() {
    int before = confirmed.get();
    patiently().until(() -> confirmed.get() > before + 20);
  }

  private void assertEachWriteIsStoredOnce(CompletableFuture<?> load) {
    awaitMoreWrites();
    enough = true;
    load.join();
    assertThat(database.read(Notes::check).join()).isEqualTo(confirmed.get());
    patiently().until(() -> database.outage().isEmpty());
  }

  private CompletableFuture<?> load(int writers) {
    return CompletableFuture.allOf(
        Stream.generate(this::keepAdding).limit(writers).toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<Integer> keepAdding() {
    return database
        .write(Notes::add)
        .thenApply(number -> confirmed.incrementAndGet())
        .thenComposeAsync(
            count -> enough ? CompletableFuture.completedFuture(count) : keepAdding());
  }
}
