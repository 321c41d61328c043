package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static io.sluice.persistence.Checks.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.Checks;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A primary is lost, and both its standbys are promoted: one synchronous, one not. Each test has a
 * node or a cluster with a database of its own, whose URL names the primary and one of the two.
 */
class PostgresPromotionTest {
  private static final List<Machine> ALL = new ArrayList<>();

  @TempDir static Path scratch;
  private static TestPostgres primary;
  private static TestPostgres synchronous;
  private static TestPostgres asynchronous;
  private static Machine killedOnSynchronous;
  private static Machine killedOnAsynchronous;
  private static Machine stoppedOnAsynchronous;
  private static Machine aheadOfAsynchronous;
  private static Machine seesBothPrimaries;
  private static List<Machine> halfKilledOnSynchronous;
  private static List<Machine> halfKilledOnAsynchronous;
  private static List<Machine> runningOnAsynchronous;
  private static List<Machine> halfAheadOfAsynchronous;
  private static List<Machine> stoppedClusterOnAsynchronous;

  /** A node, or one machine of a cluster. Marking its data as old adds a row to a table. */
  private static final class Machine {
    final DatabaseUrl url;
    final Tenancy tenancy;
    final Path directory = Files.createTempDirectory(scratch, "home");
    Duration timeout = Duration.ofMinutes(2);
    Database database;

    Machine(DatabaseUrl url, Tenancy tenancy) throws IOException {
      this.url = url;
      this.tenancy = tenancy;
      ALL.add(this);
    }

    Machine start() {
      database =
          Database.connect(
              directory,
              url,
              tenancy,
              new Recovery(handle -> handle.execute("INSERT INTO marked VALUES (1)"), timeout));
      return this;
    }

    Machine restart() {
      database.close();
      return start();
    }

    /** Its home stays as it is now. */
    void kill() throws IOException {
      Map<String, ByteBuffer> files = Checks.contentOf(directory);
      database.close();
      Checks.setContent(directory, files);
    }

    int write() {
      return database.write(Notes::add).join();
    }

    int timesMarked() {
      return database
          .read(handle -> handle.select("SELECT COUNT(*) FROM marked").mapTo(int.class).one())
          .join();
    }
  }

  @BeforeAll
  static void loseThePrimary() throws IOException {
    primary = TestPostgres.own();
    asynchronous = primary.addStandby("third");
    synchronous = primary.addSynchronousStandby();
    killedOnSynchronous = node(synchronous, Tenancy.SOLE);
    killedOnAsynchronous = node(asynchronous, Tenancy.SOLE);
    stoppedOnAsynchronous = node(asynchronous, Tenancy.SOLE);
    aheadOfAsynchronous = node(asynchronous, Tenancy.SOLE);
    seesBothPrimaries = node(synchronous, Tenancy.SOLE);
    halfKilledOnSynchronous = cluster(synchronous);
    halfKilledOnAsynchronous = cluster(asynchronous);
    runningOnAsynchronous = cluster(asynchronous);
    halfAheadOfAsynchronous = cluster(asynchronous);
    stoppedClusterOnAsynchronous = cluster(asynchronous);
    halfKilledOnAsynchronous.get(0).timeout = Duration.ZERO;
    halfKilledOnAsynchronous.get(0).restart();
    stoppedClusterOnAsynchronous.forEach(machine -> machine.database.close());

    long end = primary.number("SELECT pg_current_wal_lsn() - '0/0'");
    patiently().until(() -> asynchronous.number("SELECT pg_last_wal_replay_lsn() - '0/0'") >= end);
    asynchronous.configure("primary_conninfo", "");
    patiently().until(() -> primary.number("SELECT COUNT(*) FROM pg_stat_replication") == 1);
    aheadOfAsynchronous.write();
    halfAheadOfAsynchronous.get(1).write();

    primary.crash();
    killedOnSynchronous.kill();
    killedOnAsynchronous.kill();
    halfKilledOnSynchronous.get(1).kill();
    halfKilledOnAsynchronous.get(1).kill();
    stoppedOnAsynchronous.database.close();
    seesBothPrimaries.database.close();
    synchronous.promote();
    asynchronous.promote();
  }

  @AfterAll
  static void stop() {
    ALL.forEach(machine -> machine.database.close());
    List.of(primary, synchronous, asynchronous).forEach(TestPostgres::crash);
  }

  @Test
  void theSynchronousStandbyIsTrustedThoughTheNodeDiedToo() {
    assertThat(killedOnSynchronous.start().write()).isEqualTo(2);
    assertThat(killedOnSynchronous.timesMarked()).isZero();

    assertThat(halfKilledOnSynchronous.get(0).write()).isEqualTo(2);
    assertThat(halfKilledOnSynchronous.get(1).start().timesMarked()).isZero();
  }

  @Test
  void anotherStandbyIsTrustedIfEveryProcessFindsItsLastCommitThere() {
    assertThat(stoppedOnAsynchronous.start().timesMarked()).isZero();
    assertThat(stoppedClusterOnAsynchronous.get(0).start().timesMarked()).isZero();

    assertThat(runningOnAsynchronous.stream().map(Machine::write)).containsExactly(2, 3);
    assertThat(runningOnAsynchronous.get(0).timesMarked()).isZero();
  }

  @Test
  void aNodeThatWasKilledCannotTellWhatItLacksAndMarksItOnce() {
    assertThat(killedOnAsynchronous.start().timesMarked()).isOne();
    assertThat(killedOnAsynchronous.restart().timesMarked()).isOne();
  }

  @Test
  void aClusterCannotTellWhatADeadMachineHadConfirmed() {
    Machine survivor = halfKilledOnAsynchronous.get(0);

    assertRefused(survivor::write, Reason.STORAGE_FAILED, "may have lost confirmed writes");

    assertThat(survivor.restart().timesMarked()).isOne();
    assertThat(halfKilledOnAsynchronous.get(1).start().timesMarked()).isOne();
  }

  @Test
  void aRunningNodeThatMissesACommitMarksTheDataAndStops() {
    assertRefused(aheadOfAsynchronous::write, Reason.STORAGE_FAILED, "has lost confirmed writes");

    assertThat(aheadOfAsynchronous.restart().timesMarked()).isOne();
  }

  @Test
  void oneMachinesLostCommitStopsEveryMachine() {
    for (Machine machine : halfAheadOfAsynchronous) {
      assertRefused(machine::write, Reason.STORAGE_FAILED, "again");
    }

    for (Machine machine : halfAheadOfAsynchronous) {
      assertThat(machine.restart().timesMarked()).isOne();
    }
    assertThat(halfAheadOfAsynchronous.get(0).write()).isEqualTo(2);
  }

  @Test
  void aFormerPrimaryThatComesBackIsPassedOverAndNeverUsed() throws IOException {
    primary.start();
    try {
      assertThat(seesBothPrimaries.start().write()).isEqualTo(2);
      assertThat(seesBothPrimaries.restart().timesMarked()).isZero();
      seesBothPrimaries.database.close();

      Machine misled = new Machine(primary.onlyHere(seesBothPrimaries.url), Tenancy.SOLE);
      misled.database = seesBothPrimaries.database;
      Checks.setContent(misled.directory, Checks.contentOf(seesBothPrimaries.directory));
      assertRefused(misled::start, Reason.STORAGE_FAILED, "a former primary");
    } finally {
      primary.crash();
    }
  }

  /** Its role has no privilege beyond its own database. */
  private static Machine node(TestPostgres standby, Tenancy tenancy) throws IOException {
    Machine node = new Machine(primary.alsoOn(standby, primary.newOwnedDatabase()), tenancy);
    PostgresSetup.create(node.directory, node.url);
    TestPostgres.run(primary.onlyHere(node.url), "CREATE TABLE marked (once INTEGER)");
    Notes.addTables(node.start().database);
    node.write();
    return node;
  }

  private static List<Machine> cluster(TestPostgres standby) throws IOException {
    Machine first = node(standby, Tenancy.SHARED);
    Machine second = new Machine(first.url, Tenancy.SHARED);
    Checks.setContent(second.directory, Checks.contentOf(first.directory));
    return List.of(first, second.start());
  }
}
