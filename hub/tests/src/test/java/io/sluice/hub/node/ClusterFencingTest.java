package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.Database;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A machine that can no longer rely on its database stops signing. */
@Order(2)
class ClusterFencingTest extends ClusterFixture {
  @Test
  void aLeadThatAloneHasLostTheDatabaseGivesUp() {
    TestNode lead = machines.get(0);
    TestPostgres.run(database, "ALTER ROLE " + role() + " NOLOGIN");
    TestPostgres.run(
        database,
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = '" + role() + "'");

    Network.eventually()
        .until(
            () -> {
              network.advanceClock(Duration.ofSeconds(1));
              return lead.failure().isDone();
            });

    assertThat(lead.failure().join().detail())
        .contains("cannot reach the database, and another can");
    lead.stop();
    alice.pay(bob, 10);
    assertThat(machines.subList(1, 3)).noneMatch(machine -> machine.failure().isDone());
  }

  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aClusterThatMeetsAnOlderCopyOfItsDatabaseStopsAndComesBackFrozen() {
    TestPostgres server = TestPostgres.shared();
    String name = TestPostgres.nameOf(database);
    machines.forEach(TestNode::stop);
    server.run("CREATE DATABASE " + name + "_old TEMPLATE " + name);
    machines.forEach(TestNode::start);
    alice.connect(machines.get(0));
    alice.payDirectly(aliceChannel, 5);

    server.run("DROP DATABASE " + name + " WITH (FORCE)");
    server.run("ALTER DATABASE " + name + "_old RENAME TO " + name);

    assertThat(machines)
        .allSatisfy(machine -> assertThat(machine.failure().join().detail()).contains("frozen"));
    machines.forEach(TestNode::stop);
    machines.forEach(TestNode::start);
    assertThat(machines.get(1).status(aliceChannel)).isEqualTo("frozen");
    assertThat(TestPostgres.number(database, "SELECT restores FROM node")).isOne();
  }

  /**
   * That is the worst which too short a stable-after can do. These machines still see each other,
   * and keep their lead, channels and peers, when another side gives them up.
   */
  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void theLosingSideOfASplitSignsNothingThoughAkkaLetsItRun() throws IOException {
    TestNode lead = machines.get(0);
    long transactions = network.transactionsOf(lead.address);
    try (Database otherSide =
        Database.share(
            network.copyOf(lead).directory.resolve("database"), database, handle -> {})) {
      otherSide
          .read(
              handle ->
                  handle
                      .select("SELECT member FROM machine WHERE joined")
                      .mapTo(String.class)
                      .list())
          .join()
          .forEach(otherSide::evict);
      otherSide.read(handle -> 0).join();
    }
    String written = "SELECT MAX(ordering) FROM event_journal";
    long last = TestPostgres.number(database, written);

    CompletableFuture<JsonNode> sent =
        lead.callAsync(
            "wallet_send", "assetId", Network.ETH, "amount", "5", "recipient", newAddress());
    JsonNode payment = alice.sendDirectly(aliceChannel, 1, "waitSeconds", 1).join();

    assertThat(machines)
        .allSatisfy(machine -> assertThat(machine.failure().join().detail()).contains("to rejoin"));
    assertThat(payment.get("status").asText()).isEqualTo("pending");
    assertThatThrownBy(sent::join).hasMessageContaining("to rejoin");
    assertThat(network.transactionsOf(lead.address)).isEqualTo(transactions);
    assertThat(TestPostgres.number(database, written)).isEqualTo(last);
  }
}
