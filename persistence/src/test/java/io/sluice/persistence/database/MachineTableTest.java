package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two processes of a cluster on one database. */
class MachineTableTest extends OnPostgres {
  private Database other;

  @BeforeEach
  void startTwo() {
    database.close();
    database = share(url);
    other = share(url);
  }

  @AfterEach
  void closeOther() {
    other.close();
  }

  @Test
  void ofTwoThatStartTogetherOneFoundsTheClusterAndTheOtherIsSentToIt() {
    CompletableFuture<List<String>> first =
        database.write(handle -> MachineTable.enrol(handle, "a"));
    CompletableFuture<List<String>> second = other.write(handle -> MachineTable.enrol(handle, "b"));

    assertThat(List.of(first.join(), second.join()))
        .isIn(List.of(List.of(), List.of("a")), List.of(List.of("b"), List.of()));
  }

  @Test
  void aMachineThatWasGivenUpWritesNothingMore() {
    database.write(handle -> MachineTable.enrol(handle, "a")).join();
    other.write(handle -> MachineTable.enrol(handle, "b")).join();
    other.write(Notes::add).join();

    database.evict("b");

    assertThat(database.read(Notes::check).join()).isOne();
    assertRefused(
        other.write(Notes::add)::join, Reason.STORAGE_FAILED, "gone on without this machine");
    assertThat(database.write(Notes::add).join()).isEqualTo(2);
  }

  /** Akka's worst case: each side of a split takes itself for the one that survives. */
  @Test
  void ofTwoThatGiveEachOtherUpOnlyOneReadsOrWritesAgain() {
    database.write(handle -> MachineTable.enrol(handle, "a")).join();
    other.write(handle -> MachineTable.enrol(handle, "b")).join();
    CompletableFuture<Void> release = new CompletableFuture<>();
    Notes.holdWriter(database, release);
    Notes.holdWriter(other, release);

    database.evict("b");
    other.evict("a");
    List<CompletableFuture<Integer>> reads =
        List.of(database.read(Notes::check), other.read(Notes::check));
    List<CompletableFuture<Integer>> writes =
        List.of(database.write(Notes::add), other.write(Notes::add));
    release.complete(null);

    assertThat(succeeded(writes))
        .containsExactlyInAnyOrder(true, false)
        .isEqualTo(succeeded(reads));
    assertThat(TestPostgres.number(url, "SELECT written FROM note_count")).isOne();
  }

  /** Ending a backend makes its commit visible, though no standby has it. */
  @Test
  void noMachineServesOrCountsACommitThatTheStandbyLacks() {
    String waiting = " FROM pg_stat_activity WHERE wait_event = 'SyncRep'";
    // This read counts the other's commits, so the first will wait for the standby only to commit.
    String writer =
        database
            .read(handle -> handle.select("SHOW application_name").mapTo(String.class).one())
            .join();
    String ofWriter = waiting + " AND application_name = '" + writer + "'";
    server.configure("synchronous_standby_names", "ANY 1 (absent, missing)");
    patiently()
        .until(
            () -> {
              database.write(Notes::add);
              return server.number("SELECT COUNT(*)" + ofWriter) == 1;
            });
    long confirmed = TestPostgres.number(url, "SELECT written FROM note_count");
    server.run("SELECT pg_terminate_backend(pid)" + ofWriter);
    patiently().until(() -> TestPostgres.number(url, "SELECT written FROM note_count") > confirmed);

    CompletableFuture<Integer> read = other.read(Notes::check);

    // Its reader waits for the standby, and so does its writer, which counts.
    String ofOther = waiting + " AND application_name <> '" + writer + "'";
    patiently().until(() -> read.isDone() || server.number("SELECT COUNT(*)" + ofOther) == 2);
    assertThat(read).isNotDone();
    server.reset();
    assertThat((long) read.join()).isGreaterThan(confirmed);
  }

  @Test
  void aLoneNodeCannotOpenTheDatabaseOfARunningCluster() {
    assertStartIsRefused(Reason.HOME_IN_USE, "another process is using it");
  }

  private static List<Boolean> succeeded(List<CompletableFuture<Integer>> calls) {
    return calls.stream().map(call -> call.handle((done, error) -> error == null).join()).toList();
  }
}
