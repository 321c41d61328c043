package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Checks;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The only machine that knows of lost commits starts after another has gone on without them. */
class PostgresLateMachineTest extends OnPostgres {
  private final List<Database> started = new ArrayList<>();

  @TempDir Path lateHome;

  @BeforeEach
  void addHome() throws IOException {
    TestPostgres.run(url, "CREATE TABLE marked (once INTEGER)");
    database.close();
    Checks.setContent(lateHome, Checks.contentOf(directory));
  }

  @AfterEach
  void stop() {
    started.forEach(Database::close);
  }

  @Test
  void theLossStopsAClusterThatRunsWithoutAStandbyWhichMayThenStartAgain() {
    loseTheLateMachinesCommits();
    String remote = url.withPassword().replace("127.0.0.1", NOT_LOCAL) + "&sslmode=disable";
    DatabaseUrl needsStandby = DatabaseUrl.parse(remote);
    Database early = start(directory, url);

    Database late = start(lateHome, needsStandby);

    assertThat(timesMarked()).isOne();
    assertRefused(early.write(Notes::add)::join, Reason.STORAGE_FAILED, "again");
    early.close();
    late.close();
    start(directory, needsStandby).close();
    assertThat(timesMarked()).isOne();
  }

  @Test
  void theCommitsOfAnotherMachineDoNotMakeUpForThoseOfOneThatWasShutOut() {
    loseTheLateMachinesCommits();
    goOnWithoutTheLateMachine();

    start(lateHome, url);

    assertThat(timesMarked()).isOne();
  }

  @Test
  void norForAWholeRunThatWasLost() {
    PostgresSnapshot.save(url);
    start(lateHome, url).close();
    PostgresSnapshot.restore(url);
    goOnWithoutTheLateMachine();

    start(lateHome, url);

    assertThat(timesMarked()).isOne();
  }

  @Test
  void aMachineThatWasOnlyAwayFreezesNothingEvenIfItsCountIsForgotten() {
    start(lateHome, url).close();
    goOnWithoutTheLateMachine();
    start(lateHome, url).close();
    TestPostgres.run(
        url,
        "INSERT INTO final_count (writer, commits) SELECT n, 1 FROM generate_series(1, 1000) n");
    goOnWithoutTheLateMachine();

    start(lateHome, url);

    assertThat(timesMarked()).isZero();
    assertThat(TestPostgres.number(url, "SELECT COUNT(*) FROM final_count")).isEqualTo(1000);
  }

  /**
   * A lone node keeps its row in the table machine when it stops, as does a machine that is killed.
   */
  private void loseTheLateMachinesCommits() {
    try (Database late = Database.connect(lateHome, url)) {
      for (int i = 0; i < 3; i++) {
        late.write(Notes::add).join();
      }
    }
    TestPostgres.run(url, "UPDATE commit_count SET commits = commits - 3");
  }

  private void goOnWithoutTheLateMachine() {
    Database early = start(directory, url);
    early.write(handle -> MachineTable.enrol(handle, "early")).join();
    for (int i = 0; i < 5; i++) {
      early.write(Notes::add).join();
    }
    early.close();
  }

  private Database start(Path home, DatabaseUrl at) {
    Database machine =
        Database.share(home, at, handle -> handle.execute("INSERT INTO marked VALUES (1)"));
    started.add(machine);
    return machine;
  }

  private long timesMarked() {
    return TestPostgres.number(url, "SELECT COUNT(*) FROM marked");
  }
}
