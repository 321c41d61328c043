package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.cli.Main;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.rpc.TestSocket;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** What tests ask of a running node, in raw JSON-RPC as any other program would. */
abstract class NodeCalls {
  private static final ObjectMapper JSON = new ObjectMapper();

  final Network network;
  final Path directory;
  final Address address;
  private volatile RpcClient api;

  NodeCalls(Network network, Path directory, Address address) {
    this.network = network;
    this.directory = directory;
    this.address = address;
  }

  URI apiUrl() {
    return RunningNode.in(directory).orElseThrow().apiUrl();
  }

  /** Names the client for all later calls. */
  void callThrough(RpcClient client) {
    api = client;
  }

  /** Where it listens now. That changes with each start, so a peer finds it only when told. */
  String endpoint() {
    return address + "@" + RunningNode.in(directory).orElseThrow().wire();
  }

  void connect(NodeCalls other) {
    call("peer_connect", "peer", other.endpoint());
    Network.eventually().until(() -> other.isConnectedTo(this));
  }

  boolean isConnectedTo(NodeCalls other) {
    return call("peer_list")
        .valueStream()
        .anyMatch(
            peer ->
                peer.get("connected").asBoolean()
                    && Address.parse(peer.get("address").asText()).equals(other.address));
  }

  JsonNode call(String method, Object... namesAndValues) {
    return OpenRpcCheck.checked(method, api.call(method, params(namesAndValues)));
  }

  JsonNode callAs(String token, String method, Object... namesAndValues) {
    return OpenRpcCheck.checked(method, client(token).call(method, params(namesAndValues)));
  }

  CompletableFuture<JsonNode> callAsync(String method, Object... namesAndValues) {
    return api.callAsync(method, params(namesAndValues))
        .thenApply(answer -> OpenRpcCheck.checked(method, answer));
  }

  RpcClient client(String token) {
    return new RpcClient(apiUrl(), token);
  }

  TestSocket socket(String token) {
    return new TestSocket(apiUrl(), token);
  }

  /**
   * Waits until these are all its events of one kind: each the word after the dot, and any amount.
   */
  void awaitEvents(String kind, String... expected) {
    Network.eventually()
        .untilAsserted(
            () ->
                assertThat(call("events_list", "after", "0", "types", List.of(kind)).get("events"))
                    .map(
                        event ->
                            (event.get("type").asText().substring(kind.length() + 1)
                                    + " "
                                    + event.at("/data/amount").asText())
                                .strip())
                    .containsExactly(expected));
  }

  /** Opens a channel, with this many tokens on each side. */
  String open(NodeCalls other, long ours, long theirs) {
    connect(other);
    String channel =
        call("chan_setup", "counterpartyIdentifier", other.address).get("channelAddress").asText();
    CompletableFuture.allOf(
            deposit(channel, network.token, ours), other.deposit(channel, network.token, theirs))
        .join();
    network.catchUp();
    return channel;
  }

  CompletableFuture<?> deposit(String channel, Address asset, long amount) {
    return amount == 0
        ? CompletableFuture.completedFuture(null)
        : callAsync(
            "chan_deposit",
            "channelAddress",
            channel,
            "assetId",
            asset,
            "amount",
            Amount.of(amount));
  }

  String invoice(long amount) {
    return call("invoice_create", "assetId", network.token, "amount", Amount.of(amount))
        .get("invoice")
        .asText();
  }

  JsonNode pay(NodeCalls payee, long amount) {
    return succeeded(call("pay_send", "invoice", payee.invoice(amount)));
  }

  JsonNode payDirectly(String channel, long amount, Object... more) {
    return succeeded(call("pay_send", directPayment(channel, amount, more)));
  }

  /** Sends a bare transfer, and gives it as the recipient sees it. */
  JsonNode lock(
      String channel, NodeCalls recipient, String recipientChannel, long amount, Secret secret) {
    JsonNode sent =
        call(
            "chan_createTransfer",
            "channelAddress",
            channel,
            "type",
            "HashlockTransfer",
            "assetId",
            network.token,
            "amount",
            Amount.of(amount),
            "recipient",
            recipient.address,
            "details",
            Map.of("lockHash", secret.hash().toString()));
    return Network.eventually()
        .until(
            () ->
                recipient.transfers(recipientChannel).stream()
                    .filter(transfer -> transfer.get("routingId").equals(sent.get("routingId")))
                    .findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }

  /** Sends it until it arrives, and gives it as the recipient has it. */
  JsonNode message(String contact, NodeCalls recipient, String payload) {
    return Network.eventually()
        .until(
            () -> {
              call("message_send", "recipient", contact, "type", "test.note", "payload", payload);
              return recipient
                  .call("message_list", "type", "test.note", "waitSeconds", 1)
                  .at("/messages/0");
            },
            JsonNode::isObject);
  }

  /** Opens a stream at one token a byte, and has both sides count this many. Gives its id. */
  String stream(NodeCalls provider, long bytes) {
    JsonNode offer =
        provider.call(
            "stream_offer",
            "assetId",
            network.token,
            "pricePerHour",
            "0",
            "pricePerGiB",
            Amount.of(1 << 30),
            "maxUnpaid",
            "1000");
    String id =
        call("stream_open", "offer", offer.get("offer"), "budget", "5000", "maxFee", "50")
            .get("streamId")
            .asText();
    List.of(this, provider)
        .forEach(side -> side.call("stream_report", "streamId", id, "bytes", bytes));
    return id;
  }

  JsonNode resolve(JsonNode transfer, Bytes32 preImage) {
    return call(
        "chan_resolveTransfer",
        "channelAddress",
        transfer.get("channelAddress"),
        "transferId",
        transfer.get("transferId"),
        "transferResolver",
        Map.of("preImage", preImage.toString()));
  }

  List<JsonNode> transfers(String channel) {
    return call("chan_getActiveTransfers", "channelAddress", channel).valueStream().toList();
  }

  /** How many of the channel's open locks show their secret. */
  long secretsKnown(String channel) {
    return transfers(channel).stream().filter(transfer -> transfer.has("transferResolver")).count();
  }

  JsonNode channel(String channel) {
    return call("chan_getChannelState", "channelAddress", channel);
  }

  String status(String channel) {
    return channel(channel).get("status").asText();
  }

  void awaitStatus(String channel, String status) {
    Network.eventually().until(() -> status(channel), status::equals);
  }

  /** Waits until no lock is left and the tokens are divided so, the proposer's first. */
  void awaitBalances(String channel, long alice, long bob) {
    Network.eventually()
        .untilAsserted(
            () -> {
              JsonNode state = channel(channel);
              assertThat(state.at("/balances/1/amount").valueStream().map(JsonNode::asLong))
                  .containsExactly(alice, bob);
              assertThat(state.at("/locked/1").asLong()).isZero();
            });
  }

  /** Waits until a dispute is confirmed, and gives its deadline. */
  Instant awaitDispute(String channel) {
    // A node waits a minute for the other party to Sync.
    network.advance(Duration.ofMinutes(1));
    return Instant.ofEpochSecond(
        Network.eventually()
            .until(
                () -> channel(channel).path("disputeDeadline").asLong(), deadline -> deadline > 0));
  }

  /** Changes settings of the token, in all channels. */
  void set(Map<String, ?> values) {
    call("settings_set", "assetId", network.token, "values", values);
  }

  HttpResponse<String> metrics(boolean withToken) throws IOException, InterruptedException {
    URI url = apiUrl().resolve("/metrics");
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(url)
                .header(
                    "Authorization", "Bearer " + (withToken ? Home.apiTokenIn(directory) : "wrong"))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  List<String> alarms() {
    return call("node_info").get("alarms").valueStream().map(JsonNode::asText).toList();
  }

  void awaitAlarm(String words) {
    Network.eventually()
        .untilAsserted(() -> assertThat(alarms()).anyMatch(alarm -> alarm.contains(words)));
  }

  /** Waits until its wallet holds this many tokens more than at first. */
  void awaitGain(long tokens) {
    Network.eventually()
        .untilAsserted(
            () -> assertThat(network.tokens(address)).isEqualTo(Network.TOKENS + tokens));
  }

  /** Makes an API token. A budget, in the test token, is left out if it is zero. */
  String token(String name, String scope, long budget, Object... more) {
    List<?> budgets =
        budget == 0
            ? List.of()
            : List.of(Map.of("assetId", network.token.toString(), "amount", Long.toString(budget)));
    return call(
            "token_create", and(more, "name", name, "scopes", List.of(scope), "budgets", budgets))
        .get("token")
        .asText();
  }

  /** Of the budget of its only API token. */
  long spentByToken() {
    return call("token_list").at("/0/budgets/0/spent").asLong();
  }

  JsonNode withdraw(String channel, Address asset, long amount, Address recipient, Object... more) {
    return call(
        "chan_withdraw",
        and(
            more,
            "channelAddress",
            channel,
            "assetId",
            asset,
            "amount",
            Amount.of(amount),
            "recipient",
            recipient));
  }

  /** Calls {@code pay_send} for a direct payment of the test token, whatever becomes of it. */
  CompletableFuture<JsonNode> sendDirectly(String channel, long amount, Object... more) {
    return callAsync("pay_send", directPayment(channel, amount, more));
  }

  Object[] directPayment(String channel, long amount, Object... more) {
    return and(
        more, "channelAddress", channel, "assetId", network.token, "amount", Amount.of(amount));
  }

  JsonNode close(String channel) {
    return call("chan_close", "channelAddress", channel);
  }

  JsonNode dispute(String channel) {
    return call("chan_dispute", "channelAddress", channel);
  }

  /** Runs a command on its home, and gives what that prints on both outputs. */
  String command(String... words) {
    StringWriter output = new StringWriter();
    execute(output, words);
    return output.toString();
  }

  /** Gives the command's exit status. */
  int execute(StringWriter output, String... words) {
    PrintWriter both = new PrintWriter(output, true);
    return Main.execute(
        both,
        both,
        Stream.concat(Stream.of("--home", directory.toString()), Stream.of(words))
            .toArray(String[]::new));
  }

  private static Object[] and(Object[] more, Object... namesAndValues) {
    return Stream.concat(Stream.of(namesAndValues), Stream.of(more)).toArray();
  }

  static JsonNode succeeded(JsonNode payment) {
    assertThat(payment.get("status").asText()).as(payment.toString()).isEqualTo("succeeded");
    return payment;
  }

  private static JsonNode params(Object... namesAndValues) {
    ObjectNode params = JSON.createObjectNode();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      Object value = namesAndValues[i + 1];
      boolean json =
          value instanceof Number
              || value instanceof Boolean
              || value instanceof List
              || value instanceof Map
              || value instanceof JsonNode;
      params.set((String) namesAndValues[i], JSON.valueToTree(json ? value : value.toString()));
    }
    return params;
  }
}
