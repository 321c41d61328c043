package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.time.Polling;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.persistence.database.PostgresSetup;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Secret;
import io.sluice.rpc.RpcException;
import io.sluice.wire.tcp.Endpoint;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** A hub of three machines in this process. Alice starts at the first, and Bob at the last. */
class ClusterTest extends OnNetwork {
  private final List<TestNode> machines = new ArrayList<>();
  private DatabaseUrl database;
  private TestNode alice;
  private TestNode bob;
  private String aliceChannel;
  private String bobChannel;
  private volatile boolean enough;

  @BeforeEach
  void growFromOneMachineToThree() throws IOException {
    TestNode first = network.stopped(true, PolicyConfig.DEFAULT);
    database = TestPostgres.shared().newDatabase();
    PostgresSetup.move(first.directory.resolve("database"), database);
    first.configured(
        config ->
            config
                .withDatabase(database)
                .withMachine(Endpoint.ANY_LOOPBACK_PORT, MachineConfig.AS_IT_LISTENS));
    machines.addAll(List.of(first, network.copyOf(first), network.copyOf(first)));
    // A role of its own, so that it alone can lose the database.
    TestPostgres.run(database, "CREATE ROLE " + role() + " SUPERUSER LOGIN");
    first.configured(
        config ->
            config.withDatabase(
                DatabaseUrl.parse(
                    database.withPassword().replace("user=postgres", "user=" + role()))));
    machines.forEach(TestNode::start);
    alice = network.peer();
    bob = network.peer();
    aliceChannel = alice.open(machines.get(0), 1_000_000, 0);
    bobChannel = bob.open(machines.get(2), 0, 1_000_000);
  }

  @AfterEach
  void stopPaying() {
    enough = true;
  }

  @Test
  void everyMachineGivesTheSameAnswersAndNoneWaitsForAnothersCommit() throws Exception {
    TestNode second = machines.get(1);
    second.set(Map.of("feeFlat", "7"));
    assertThat(alice.pay(bob, 1_000).get("fee").asLong()).isEqualTo(8);
    second.pay(bob, 5);
    bob.pay(second, 3);

    Object[] order = {
      "paymentId", "once", "channelAddress", bobChannel, "assetId", network.token, "amount", "10"
    };
    assertThat(machines.stream().map(machine -> machine.callAsync("pay_send", order)).toList())
        .allSatisfy(call -> assertThat(call.join().get("status").asText()).isEqualTo("succeeded"));
    for (TestNode machine : machines) {
      machine.awaitBalances(bobChannel, 1_012, 998_988);
      machine.awaitBalances(aliceChannel, 998_992, 1_008);
      for (String method :
          List.of(
              "chan_getChannelStates",
              "pay_list",
              "events_list",
              "volume_get",
              "peer_list",
              "settings_get")) {
        Network.eventually()
            .untilAsserted(() -> assertThat(machine.call(method)).isEqualTo(second.call(method)));
      }
      assertThatThrownBy(() -> machine.call("pay_get"))
          .isInstanceOfSatisfying(RpcException.class, e -> assertThat(e.code()).isEqualTo(-32_602));
      JsonNode members = machine.call("cluster_info").get("members");
      assertThat(members.findValuesAsText("status")).containsExactly("up", "up", "up");
      assertThat(members.findValuesAsText("lead")).containsExactly("true", "false", "false");
      assertThat(members.findValues("channelsLoaded").stream().mapToInt(JsonNode::asInt).sum())
          .isEqualTo(2);
    }
    assertThat(second.alarms()).isEmpty();

    aTokenAndItsBudgetHoldOnEveryMachine();
    oneChannelsCommitIsLate();
    for (TestNode provider : List.of(bob, second)) {
      String stream = alice.stream(provider, 600);
      assertThat(alice.call("stream_close", "streamId", stream).get("paid").asLong())
          .isEqualTo(600);
    }
  }

  @Test
  void machinesRestartOneAtATimeUnderLoadWithNoFailedPaymentOrLostTransaction() {
    String cursor = machines.get(0).call("events_list").get("cursor").asText();
    Secret secret = newSecret();
    JsonNode held = alice.lock(aliceChannel, bob, bobChannel, 2_000, secret);
    List<CompletableFuture<Integer>> payers =
        Stream.generate(() -> keepPaying(alice, bob, 10)).limit(2).toList();

    sendTwentyWhile(() -> machines.get(0).stop());
    Network.eventually()
        .until(() -> machines.get(1).alarms().toString().contains("has 2 of the 3 machines"));
    machines.get(0).start();
    for (TestNode machine : machines.subList(1, 3)) {
      machine.stop();
      machine.start();
    }
    enough = true;
    int paid = payers.stream().mapToInt(CompletableFuture::join).sum();

    // With Alice away, only a channel that woke by itself can take Bob's secret to the chain.
    alice.stop();
    bob.resolve(held, secret.value());
    machines.get(0).awaitBalances(bobChannel, 2_000 + paid * 10L, 998_000 - paid * 10L);
    machines.get(0).stop();
    network.advanceTo(expiryOf(held).plus(Network.TIMING.confirmation()).plusSeconds(60));
    network.awaitReveal(secret);
    alice.start();

    TestNode hub = machines.get(1);
    hub.awaitBalances(aliceChannel, 997_998 - paid * 11L, 2_002 + paid * 11L);
    hub.call("chan_close", "channelAddress", aliceChannel);
    bob.call("chan_close", "channelAddress", bobChannel);
    ThroughHub.assertGained(alice, -2_002 - paid * 11L);
    ThroughHub.assertGained(bob, 2_000 + paid * 10L);
    ThroughHub.assertGained(hub, 2 + paid);
    // Whichever machine led at the time, each forward is in one event.
    Network.eventually()
        .until(
            () ->
                hub
                    .call("events_list", "after", cursor, "limit", 1_000)
                    .findValues("forwards")
                    .stream()
                    .mapToInt(JsonNode::asInt)
                    .sum(),
            forwards -> forwards == paid + 1);
  }

  @Test
  void aNeighbourAndTheHubsOwnPaymentsGoOnWhileTheLeadChanges() {
    TestNode neighbour = network.hub();
    TestNode carol = network.peer();
    machines.get(1).open(neighbour, 1_000_000, 1_000_000);
    carol.open(neighbour, 1_000_000, 1_000_000);
    awaitLinksBothWays(alice);
    awaitLinksBothWays(carol);
    // As the first machine of a later release would, once the server has prepared our statements.
    for (int use = 0; use < 6; use++) {
      machines.get(2).pay(bob, 10);
    }
    TestPostgres.addColumnToEveryTable(database);
    JsonNode issued = ourAdvertAt(carol).get("issuedAt");
    List<CompletableFuture<Integer>> payers =
        List.of(
            keepPaying(carol, bob, 200),
            keepPaying(alice, carol, 200),
            keepPaying(machines.get(2), bob, 10));

    machines.get(0).stop();

    JsonNode advert =
        Network.eventually()
            .until(() -> ourAdvertAt(carol), next -> !next.get("issuedAt").equals(issued));
    enough = true;
    assertThat(payers).allSatisfy(payer -> assertThat(payer.join()).isPositive());
    assertThat(advert.get("links")).hasSize(1);
  }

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
    JsonNode payment =
        alice.call(
            "pay_send",
            "channelAddress",
            aliceChannel,
            "assetId",
            network.token,
            "amount",
            "1",
            "waitSeconds",
            1);

    assertThat(machines)
        .allSatisfy(machine -> assertThat(machine.failure().join().detail()).contains("to rejoin"));
    assertThat(payment.get("status").asText()).isEqualTo("pending");
    assertThatThrownBy(sent::join).hasMessageContaining("to rejoin");
    assertThat(network.transactionsOf(lead.address)).isEqualTo(transactions);
    assertThat(TestPostgres.number(database, written)).isEqualTo(last);
  }

  private void aTokenAndItsBudgetHoldOnEveryMachine() {
    String token =
        machines
            .get(1)
            .call(
                "token_create",
                "name",
                "payer",
                "scopes",
                List.of("pay"),
                "budgets",
                List.of(Map.of("assetId", network.token.toString(), "amount", "4")))
            .get("token")
            .asText();
    JsonNode order =
        RpcClient.params()
            .put("channelAddress", bobChannel)
            .put("assetId", network.token.toString())
            .put("amount", "5");
    machines.forEach(
        machine ->
            assertRefused(
                Reason.BUDGET_EXCEEDED,
                "4 available",
                () -> machine.client(token).call("pay_send", order)));
    machines.get(2).call("token_revoke", "name", "payer");
    machines.forEach(
        machine ->
            assertRefused(
                Reason.UNAUTHORIZED, "token", () -> machine.client(token).call("node_info")));
  }

  private static void awaitLinksBothWays(TestNode peer) {
    Network.eventually()
        .until(
            () ->
                peer.call("advert_list").findValues("links").stream()
                        .filter(links -> !links.isEmpty())
                        .count()
                    == 2);
  }

  private JsonNode ourAdvertAt(TestNode peer) {
    return peer.call("advert_list")
        .valueStream()
        .filter(advert -> Address.parse(advert.get("hub").asText()).equals(machines.get(0).address))
        .findAny()
        .orElseThrow();
  }

  /**
   * Forwards, deadlines and the history follow no stream of the journal, so a gap in it harms none.
   */
  private void oneChannelsCommitIsLate() throws SQLException {
    List<String> channels =
        Stream.generate(
                () ->
                    alice
                        .call("chan_setup", "counterpartyIdentifier", machines.get(0).address)
                        .get("channelAddress")
                        .asText())
            .limit(6)
            .toList();
    channels.stream()
        .map(channel -> alice.deposit(channel, network.token, 100))
        .toList()
        .forEach(CompletableFuture::join);
    network.catchUp();
    TestPostgres.run(
        database,
        """
        CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(31); RETURN NEW; END';
        CREATE TRIGGER hold AFTER INSERT ON event_journal FOR EACH ROW
        WHEN (NEW.persistence_id LIKE '%%%s') EXECUTE FUNCTION hold()
        """
            .formatted(aliceChannel));
    CompletableFuture<JsonNode> late;
    List<CompletableFuture<JsonNode>> others;
    try (Handle holder = Jdbi.open(database.withPassword())) {
      holder.execute("SELECT pg_advisory_lock(31)");
      late = alice.callAsync("pay_send", "invoice", bob.invoice(1_000), "waitSeconds", 120);
      Network.eventually()
          .until(
              () ->
                  TestPostgres.number(
                          database,
                          "SELECT COUNT(*) FROM pg_locks WHERE objid = 31 AND NOT granted")
                      == 1);
      others =
          channels.stream()
              .map(
                  channel ->
                      alice.callAsync(
                          "pay_send",
                          "channelAddress",
                          channel,
                          "assetId",
                          network.token,
                          "amount",
                          "1",
                          "waitSeconds",
                          120))
              .toList();
      // Akka's journal queries give a gap up after ten seconds.
      Network.eventually()
          .during(Duration.ofSeconds(SOAK ? 15 : 0))
          .until(() -> others.stream().anyMatch(CompletableFuture::isDone));
      assertThat(late).isNotDone();
    }
    assertThat(late.join().get("status").asText()).isEqualTo("succeeded");
    assertThat(others)
        .allSatisfy(call -> assertThat(call.join().get("status").asText()).isEqualTo("succeeded"));
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(
                        machines.get(2).call("earnings_get").findValues("fee").stream()
                            .mapToLong(JsonNode::asLong)
                            .sum())
                    .isEqualTo(16));
  }

  /** Through two machines. The chain forgets the fifth, and mines none before the event is over. */
  private void sendTwentyWhile(Runnable event) {
    Address hub = machines.get(0).address;
    long first = network.transactionsOf(hub);
    network.ask("evm_setIntervalMining", 0);
    List<Address> recipients = Stream.generate(OnNetwork::newAddress).limit(20).toList();
    for (int i = 0; i < recipients.size(); i++) {
      machines
          .get(1 + i % 2)
          .callAsync(
              "wallet_send", "assetId", Network.ETH, "amount", "5", "recipient", recipients.get(i));
    }
    JsonNode waiting =
        Network.eventually()
            .until(
                () ->
                    network
                        .ask("txpool_content")
                        .get("pending")
                        .valueStream()
                        .findAny()
                        .orElse(RpcClient.params()),
                pool -> pool.size() == 20);
    network.ask("anvil_dropTransaction", waiting.get(Long.toString(first + 4)).get("hash"));
    event.run();
    Network.eventually()
        .until(
            () -> {
              network.ask("evm_mine");
              return recipients.stream()
                  .allMatch(recipient -> network.coins(recipient).intValue() == 5);
            });
    network.mineSteadily();
    assertThat(network.transactionsOf(hub)).isEqualTo(first + 20);
  }

  private String role() {
    return "first_" + TestPostgres.nameOf(database);
  }

  private CompletableFuture<Integer> keepPaying(TestNode payer, TestNode payee, long amount) {
    return CompletableFuture.supplyAsync(
        () -> {
          int paid = 0;
          for (; !enough; paid++) {
            payer.pay(payee, amount);
            Polling.pause(Duration.ofMillis(10));
          }
          return paid;
        },
        work -> new Thread(work).start());
  }
}
