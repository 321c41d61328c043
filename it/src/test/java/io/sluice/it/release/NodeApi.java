package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Calls whichever node is running in a home. */
record NodeApi(Path home, String token) {
  static final ObjectMapper JSON = new ObjectMapper();

  static NodeApi ofOwner(Path home) {
    return new NodeApi(home, Home.apiTokenIn(home));
  }

  static ConditionFactory eventually() {
    return Awaitility.await()
        .atMost(Duration.ofMinutes(2))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50));
  }

  static ObjectNode params(Object... namesAndValues) {
    ObjectNode params = JSON.createObjectNode();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      params.set((String) namesAndValues[i], JSON.valueToTree(namesAndValues[i + 1]));
    }
    return params;
  }

  NodeApi withToken(String other) {
    return new NodeApi(home, other);
  }

  JsonNode call(String method, Object... namesAndValues) {
    return client().call(method, params(namesAndValues));
  }

  CompletableFuture<JsonNode> begin(String method, Object... namesAndValues) {
    return client().callAsync(method, params(namesAndValues));
  }

  RpcClient client() {
    return RunningNode.in(home)
        .map(node -> new RpcClient(node.apiUrl(), token))
        .orElseThrow(() -> new UncheckedIOException(new IOException("no node runs in " + home)));
  }

  String address() {
    return call("node_info").path("address").asText();
  }

  /** This machine's own. In a cluster, {@code node_info} gives the lead's. */
  String version() {
    return call("rpc.discover").at("/info/version").asText();
  }

  String open(NodeApi hub) {
    String contact = hub.address() + "@" + RunningNode.in(hub.home).orElseThrow().wire();
    return call("chan_setup", "counterpartyIdentifier", contact).path("channelAddress").asText();
  }

  CompletableFuture<JsonNode> deposit(String channel, String asset, long amount) {
    return begin(
        "chan_deposit", "channelAddress", channel, "assetId", asset, "amount", "" + amount);
  }

  JsonNode invoice(String asset, long amount) {
    return call("invoice_create", "assetId", asset, "amount", "" + amount);
  }

  JsonNode pay(JsonNode invoice) {
    JsonNode payment = call("pay_send", "invoice", invoice.path("invoice"));
    assertThat(payment.path("status").asText()).as(payment::toString).isEqualTo("succeeded");
    return payment;
  }

  String statusOf(JsonNode invoice) {
    return call("invoice_get", "lockHash", invoice.path("lockHash")).path("status").asText();
  }

  JsonNode channel(String channel) {
    return call("chan_getChannelState", "channelAddress", channel);
  }

  /** Waits until the asset has no open lock and is divided so, the proposer's part first. */
  void awaitBalances(String channel, String asset, long proposer, long acceptor) {
    eventually()
        .untilAsserted(
            () -> {
              JsonNode state = channel(channel);
              List<String> assets =
                  state.path("assetIds").valueStream().map(JsonNode::asText).toList();
              int index = assets.indexOf(asset);
              assertThat(state.path("balances").path(index).path("amount"))
                  .as(state::toString)
                  .map(JsonNode::asLong)
                  .containsExactly(proposer, acceptor);
              assertThat(state.path("locked").path(index).asText()).isEqualTo("0");
            });
  }

  JsonNode awaitStatus(String channel, String status) {
    return eventually()
        .until(() -> channel(channel), state -> state.path("status").asText().equals(status));
  }

  /** Waits until the channel is closed, and gives what the ledger paid, the proposer's first. */
  List<Long> awaitPayout(String channel, String asset) {
    return awaitStatus(channel, "closed")
        .path("payouts")
        .valueStream()
        .filter(payout -> payout.path("assetId").asText().equals(asset))
        .flatMap(payout -> payout.path("amount").valueStream())
        .map(JsonNode::asLong)
        .toList();
  }

  void awaitPeers(int count) {
    eventually()
        .until(
            () -> call("peer_list").findValuesAsText("connected"),
            all -> all.stream().filter("true"::equals).count() == count);
  }

  void awaitBlock(long number) {
    eventually()
        .until(
            () -> call("node_info").at("/chains/0"),
            chain ->
                chain.path("fresh").asBoolean() && chain.path("confirmedBlock").asLong() >= number);
  }
}
