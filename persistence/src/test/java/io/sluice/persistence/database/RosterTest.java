package io.sluice.persistence.database;

import static io.sluice.persistence.Checks.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two processes of a cluster on one database. */
class RosterTest extends OnPostgres {
  private Database other;

  @BeforeEach
  void share() {
    database.close();
    database = Database.share(directory, url);
    other = Database.share(directory, url);
  }

  @AfterEach
  void closeOther() {
    other.close();
  }

  @Test
  void ofTwoThatStartTogetherOneFoundsTheClusterAndTheOtherIsSentToIt() {
    CompletableFuture<List<String>> first = database.write(handle -> Roster.enrol(handle, "a"));
    CompletableFuture<List<String>> second = other.write(handle -> Roster.enrol(handle, "b"));

    assertThat(List.of(first.join(), second.join()))
        .isIn(List.of(List.of(), List.of("a")), List.of(List.of("b"), List.of()));
  }

  @Test
  void aMachineThatWasGivenUpWritesNothingMore() {
    database.write(handle -> Roster.enrol(handle, "a")).join();
    other.write(handle -> Roster.enrol(handle, "b")).join();
    other.write(Notes::add).join();

    database.evict("b");

    assertThat(database.read(Notes::check).join()).isOne();
    assertRefused(
        other.write(Notes::add)::join, Reason.STORAGE_FAILED, "gone on without this machine");
    assertThat(database.write(Notes::add).join()).isEqualTo(2);
  }

  @Test
  void aLoneNodeCannotOpenTheDatabaseOfARunningCluster() {
    assertStartIsRefused(Reason.HOME_IN_USE, "another process is using it");
  }
}
