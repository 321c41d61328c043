package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.rpc.TestSocket;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What callers other than the owner see: tokens, events, metrics and the document. */
class ApiTest extends HubAndPeersFixture {
  @Test
  void aTokenDoesWhatItsScopeAllowsWithinItsBudgetUntilItIsRevoked() {
    RpcClient reader = alice.client(alice.token("reader", "read", 0));
    RpcClient shop = bob.client(bob.token("shop", "invoice", 0));
    String payerToken = alice.token("payer", "pay", 2_500);
    RpcClient payer = alice.client(payerToken);
    ObjectNode terms =
        RpcClient.params().put("assetId", network.token.toString()).put("amount", "1000");
    Supplier<JsonNode> invoice =
        () -> RpcClient.params().set("invoice", shop.call("invoice_create", terms).get("invoice"));

    assertThat(reader.call("chan_list").get("total").asInt()).isEqualTo(1);
    assertRefused(
        Reason.FORBIDDEN, "scope pay or admin", () -> reader.call("pay_send", invoice.get()));
    assertRefused(Reason.FORBIDDEN, "scope read or admin", () -> shop.call("wallet_get"));
    for (String method :
        List.of(
            "chan_withdraw",
            "chan_createTransfer",
            "wallet_send",
            "token_create",
            "settings_set")) {
      assertRefused(Reason.FORBIDDEN, "scope admin", () -> payer.call(method));
    }

    hub.set(Map.of("minForward", "2000"));
    assertThat(payer.call("pay_send", invoice.get()).get("status").asText()).isEqualTo("failed");
    hub.set(Map.of("minForward", "1"));
    List<CompletableFuture<JsonNode>> atOnce =
        Stream.generate(invoice).limit(5).toList().stream()
            .map(one -> payer.callAsync("pay_send", one))
            .toList();
    assertThat(atOnce)
        .map(
            call ->
                call.handle(
                        (paid, error) ->
                            error == null
                                ? paid.get("status").asText()
                                : RefusedException.in(error).orElseThrow().reason().name())
                    .join())
        .containsExactlyInAnyOrder(
            "succeeded", "succeeded", "BUDGET_EXCEEDED", "BUDGET_EXCEEDED", "BUDGET_EXCEEDED");
    assertRefused(
        Reason.BUDGET_EXCEEDED,
        "0 ETH available",
        () ->
            payer.call(
                "pay_send",
                terms
                    .deepCopy()
                    .put("assetId", Network.ETH.toString())
                    .put("channelAddress", aliceChannel)));

    alice.restart();
    assertThat(alice.call("token_list").findValuesAsText("spent")).containsExactly("2002");
    try (TestSocket socket = alice.socket(payerToken)) {
      assertThat(socket.call("node_info", "{}").has("result")).isTrue();
      alice.call("token_revoke", "name", "payer");
      assertThat(socket.call("node_info", "{}").at("/error/data/reason").asText())
          .isEqualTo("UNAUTHORIZED");
    }
    RpcClient brief = alice.client(alice.token("brief", "admin", 0, "expirySeconds", 60));
    assertThat(brief.call("token_list")).hasSize(2);
    network.advanceClock(Duration.ofSeconds(61));
    assertRefused(Reason.UNAUTHORIZED, "token", () -> brief.call("node_info"));
  }

  @Test
  void eachThingHasItsStartAndItsOutcomeAndASubscriberMissesNone() {
    String cursor;
    try (TestSocket socket = bob.socket(bob.token("reader", "read", 0))) {
      socket.call("events_subscribe", "{'types':['transfer']}");
      alice.pay(bob, 1_000);
      JsonNode first = socket.next().at("/params/result");
      assertThat(first.get("type").asText()).isEqualTo("transfer.started");
      cursor = first.get("cursor").asText();
    }
    bob.resolve(alice.lock(aliceChannel, bob, bobChannel, 30, newSecret()), Bytes32.ZERO);
    alice.awaitBalances(aliceChannel, 98_999, 1_001);
    assertRefused(Reason.INSUFFICIENT_FUNDS, "", () -> alice.payDirectly(aliceChannel, 1_000_000));
    assertThatThrownBy(alice.deposit(aliceChannel, network.token, 2 * Network.TOKENS)::join)
        .hasMessageContaining("the wallet holds too little");
    alice.awaitEvents(
        "deposit", "started 100000", "confirmed 100000", "started 2000000000", "failed 2000000000");
    alice.withdraw(aliceChannel, network.token, 9, alice.address);
    alice.close(aliceChannel);

    alice.awaitEvents("channel", "opened", "closing", "closed");
    alice.awaitEvents(
        "transfer",
        "started 1000",
        "succeeded 1000",
        "started 30",
        "failed 30",
        "started 1000000",
        "refused 1000000");
    alice.awaitEvents("withdrawal", "started 9", "succeeded 9");
    hub.awaitEvents("withdrawal", "observed 9");
    hub.awaitEvents("transfer", "forwarded");
    assertThat(hub.call("volume_get", "period", "day"))
        .map(row -> row.get("forwarded").asText() + " " + row.get("earned").asText())
        .containsExactly("1000 1");
    assertThat(alice.call("volume_get").findValuesAsText("sent")).containsExactly("1000");

    // A peer misses its gas only if it needs some, as a watchtower does.
    bob.command("settings", "watchtowerClients=" + alice.address);
    network.setCoins(bob.address, BigInteger.ZERO);
    bob.awaitEvents("alarm", "raised");
    bob.stop();
    network.setCoins(bob.address, Network.GAS);
    bob.start().awaitEvents("alarm", "raised", "cleared");
    try (TestSocket socket = bob.socket(bob.token("again", "read", 0))) {
      socket.call(
          "events_subscribe", "{'after':'" + cursor + "','channelAddress':'" + bobChannel + "'}");
      assertThat(
              Stream.generate(socket::next)
                  .limit(3)
                  .map(notice -> notice.at("/params/result/type").asText()))
          .containsExactly("transfer.succeeded", "transfer.started", "transfer.failed");
      bob.call("token_revoke", "name", "again");
      assertThat(socket.next().at("/params/error/data/reason").asText()).isEqualTo("UNAUTHORIZED");
    }
  }

  @Test
  void theNodeDescribesItselfToProgramsAndOperators() throws Exception {
    JsonNode info = alice.call("node_info");
    assertThat(
            OpenRpcCheck.faultsOf("node_info", ((ObjectNode) info.deepCopy()).put("channels", "1")))
        .hasSize(1);
    assertThat(
            OpenRpcCheck.faultsOf(
                "node_info", ((ObjectNode) info.deepCopy()).put("undocumented", 1)))
        .hasSize(1);
    Path docs = Path.of(System.getProperty("sluice.checkout"), "docs");
    assertThat(alice.call("rpc.discover").get("methods"))
        .allSatisfy(
            method ->
                assertThat(docs.resolve("reference/api.md"))
                    .content()
                    .contains("`" + method.get("name").asText() + "`"));
    assertThatThrownBy(() -> alice.call("pay_send", "invoice", bob.invoice(1), "maxfee", "0"))
        .hasMessage("maxfee: no such parameter; the nearest is maxFee");
    assertThatThrownBy(() -> hub.set(Map.of("feePmm", 1)))
        .hasMessageContaining("the nearest is feePpm");

    JsonNode paid = alice.call("pay_inspect", "paymentId", alice.pay(bob, 1_000).get("paymentId"));
    assertThat(paid.get("chain").fieldNames()).toIterable().containsExactly("confirmedTime");
    alice.awaitBalances(aliceChannel, 98_999, 1_001);
    JsonNode channel = alice.call("chan_inspect", "channelAddress", aliceChannel);
    assertThat(channel.at("/chain/deposited/1"))
        .hasToString("[\"100000\",\"0\"]")
        .isEqualTo(channel.at("/node/deposited/1"));
    assertThat(channel.at("/paid/1/0").asText()).isEqualTo("1001");
    assertThat(
            hub.call("chan_list", "prefix", bob.address.toString().substring(0, 12))
                .findValuesAsText("channelAddress"))
        .containsExactly(bobChannel);
    assertThat(
            hub.call("chan_list", "limit", 1, "after", aliceChannel)
                .findValuesAsText("channelAddress"))
        .containsExactly(bobChannel);
    assertThat(
            alice.call(
                "pay_list",
                "kind",
                "invoice",
                "assetId",
                network.token,
                "from",
                "2020-01-01",
                "channelAddress",
                aliceChannel))
        .hasSize(1);
    assertThat(alice.call("pay_list", "until", "2020-01-01")).isEmpty();
    assertThat(alice.call("pay_list", "prefix", "_")).isEmpty();

    String metrics = hub.metrics(true).body();
    assertThat(metrics)
        .contains(
            "sluice_channels{status=\"open\"} 2",
            "sluice_gas_enough{chain=\"31337\"} 1",
            "sluice_api_calls_seconds_count{method=\"settings_set\",outcome=\"INVALID_PARAMS\"} 1");
    assertThat(
            Pattern.compile("sluice_\\w+")
                .matcher(Files.readString(docs.resolve("guides/alerts.yml")))
                .results()
                .map(MatchResult::group))
        .hasSizeGreaterThan(4)
        .allSatisfy(name -> assertThat(metrics).containsPattern("\n" + name + "[{ ]"));
  }
}
