package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.persistence.database.Database;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class JournalTest extends NetworkFixture {
  private static final int UPDATES = 450;
  private static final int RESTARTS = 3;

  @Test
  void replayStaysShortAndGivesTheSameStateHoweverLongTheHistory() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    String channel = alice.open(hub, UPDATES, 0);

    for (int round = 1; round <= RESTARTS; round++) {
      int paid = UPDATES * round / RESTARTS;
      for (int i = UPDATES * (round - 1) / RESTARTS; i < paid; i++) {
        alice.payDirectly(channel, 1);
      }
      hub.awaitBalances(channel, UPDATES - paid, paid);
      JsonNode before = hub.channel(channel);
      hub.stop();
      // Two intervals at most: the stop may come between an event and its snapshot.
      assertThat(
              count(
                  hub,
                  "SELECT COUNT(*) FROM event_journal WHERE persistence_id = :id AND sequence_number > (SELECT MAX(sequence_number) FROM snapshot WHERE persistence_id = :id)",
                  channel))
          .isLessThanOrEqualTo(400);
      assertThat(
              count(hub, "SELECT COUNT(*) FROM event_journal WHERE persistence_id = :id", channel))
          .isBetween(1L, 800L);
      assertThat(hub.start().channel(channel)).isEqualTo(before);
      alice.connect(hub);
    }
  }

  @Test
  void idleTimeAddsNothingToTheJournal() {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    String channel = alice.open(hub, 10, 0);
    hub.stop();
    String newest = "SELECT MAX(sequence_number) FROM event_journal WHERE persistence_id = :id";
    long before = count(hub, newest, channel);

    alice.connect(hub.start());
    network.ask("anvil_mine", "0x40");
    network.advance(Duration.ofDays(1));
    hub.stop();

    assertThat(count(hub, newest, channel)).isEqualTo(before);
  }

  @Test
  void aNodeThatLosesItsDatabaseSignsNothingMore() throws IOException {
    TestNode hub = network.hub();
    TestNode alice = network.peer();
    String channel = alice.open(hub, 10, 0);
    alice.payDirectly(channel, 1);

    PrivateFiles.deleteTree(hub.directory.resolve("database"));
    JsonNode payment = alice.sendDirectly(channel, 1, "waitSeconds", 0).join();

    hub.awaitAlarm("signs nothing");
    hub.stop();
    assertThat(alice.call("pay_get", "paymentId", payment.get("paymentId")).get("status").asText())
        .isEqualTo("pending");
    alice.awaitBalances(channel, 9, 1);
  }

  private static long count(TestNode stopped, String query, String channel) {
    String id = "channel|" + channel;
    try (Database database = Database.open(stopped.directory.resolve("database"))) {
      return database
          .read(handle -> handle.createQuery(query).bind("id", id).mapTo(long.class).one())
          .join();
    }
  }
}
