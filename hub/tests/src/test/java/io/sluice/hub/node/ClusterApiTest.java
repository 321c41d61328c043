package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.persistence.TestPostgres;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.rpc.RpcException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** A cluster is one hub, whichever machine a caller asks. */
@Order(2)
class ClusterApiTest extends ClusterFixture {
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
    anAddedTokenAndABanHoldOnEveryMachine();
    theLeadCountsTheRefusalsOfAnyMachine();
    theLeadSubmitsForAPeerOfAnotherMachine();
  }

  /** Alice is banned by now. */
  private void theLeadCountsTheRefusalsOfAnyMachine() {
    assertFailed(
        Reason.COUNTERPARTY_REFUSED, alice.call("pay_send", "invoice", bob.invoice(1_000)));
    for (TestNode machine : machines) {
      Network.eventually()
          .untilAsserted(
              () ->
                  assertThat(machine.call("refusals_get", "channelAddress", bobChannel))
                      .map(row -> row.get("reason").asText() + " " + row.get("fees").asText())
                      .contains("COUNTERPARTY_REFUSED 8"));
    }
  }

  private void theLeadSubmitsForAPeerOfAnotherMachine() {
    network.deployDepositFactory();
    machines.get(1).set(Map.of("anyDepositFee", true));
    long held = network.tokens(bob.address);
    long sent = network.transactionsOf(bob.address);

    bob.call(
        "chan_deposit",
        "channelAddress",
        bobChannel,
        "assetId",
        network.token,
        "amount",
        "700",
        "fee",
        "0");
    assertThat(network.tokens(bob.address)).isEqualTo(held - 700);
    network.catchUp();
    bob.call("chan_close", "channelAddress", bobChannel, "assetId", network.token, "fee", "50");

    bob.awaitStatus(bobChannel, "closed");
    assertThat(network.transactionsOf(bob.address)).isEqualTo(sent);
    BookChecks.awaitBalanced(machines.get(1));
  }

  /** Alice's seven channels are spread over the machines. */
  private void anAddedTokenAndABanHoldOnEveryMachine() {
    Address token = network.newToken(alice.address);
    List<String> channels = alice.call("chan_getChannelStates").findValuesAsText("channelAddress");
    alice.call("asset_add", "assetId", token, "symbol", "NEW");
    channels.stream()
        .map(channel -> alice.deposit(channel, token, 10))
        .toList()
        .forEach(CompletableFuture::join);
    network.catchUp();

    machines.get(2).call("asset_add", "assetId", token, "symbol", "NEW");
    for (String channel : channels) {
      Network.eventually()
          .until(() -> machines.get(1).channel(channel).at("/balances/2/amount/0").asLong() == 10);
      TestNode.succeeded(
          alice.call("pay_send", "channelAddress", channel, "assetId", token, "amount", "1"));
    }

    machines.get(1).call("peer_ban", "address", alice.address);
    for (String channel : channels) {
      Network.eventually()
          .untilAsserted(
              () ->
                  assertFailed(Reason.COUNTERPARTY_REFUSED, alice.sendDirectly(channel, 1).join()));
    }
  }

  private void aTokenAndItsBudgetHoldOnEveryMachine() {
    String token = machines.get(1).token("payer", "pay", 4);
    JsonNode order =
        RpcClient.params()
            .put("channelAddress", bobChannel)
            .put("assetId", network.token.toString())
            .put("amount", "5");
    machines.forEach(
        machine ->
            assertRefused(
                Reason.BUDGET_EXCEEDED,
                "04 TST available",
                () -> machine.client(token).call("pay_send", order)));
    machines.get(2).call("token_revoke", "name", "payer");
    machines.forEach(
        machine ->
            assertRefused(
                Reason.UNAUTHORIZED, "token", () -> machine.client(token).call("node_info")));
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
              .map(channel -> alice.sendDirectly(channel, 1, "waitSeconds", 120))
              .toList();
      // The commit stays late for longer than the ten seconds after which Akka's journal queries
      // give a gap up.
      Network.eventually()
          .during(Duration.ofSeconds(12))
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
}
