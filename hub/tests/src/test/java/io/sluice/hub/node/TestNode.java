package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.backup.CopyCheck;
import io.sluice.hub.backup.Restore;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.home.PrivateFiles;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.rpc.TestSocket;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import io.sluice.wire.bus.WireLimits;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** A whole node, driven through its API as a user would. */
final class TestNode {
  private static final ObjectMapper JSON = new ObjectMapper();

  final Path directory;
  final PrivateKey key;
  final Address address;
  private final Network network;
  private NodeConfig config;
  private ProposalPolicy policy = proposal -> Optional.empty();
  private Duration idleTime = Duration.ofSeconds(30);
  private boolean inProcess;
  private Home home;
  private Node running;
  private RpcClient api;

  TestNode(Network network, Path directory, NodeConfig config, PrivateKey key) {
    this.network = network;
    this.directory = directory;
    this.config = config;
    this.key = key;
    this.address = key.address();
    if (Files.notExists(directory)) {
      network.createHome(directory, config, key);
    }
  }

  NodeConfig config() {
    return config;
  }

  TestNode with(ProposalPolicy policy, Duration idleTime) {
    this.policy = policy;
    this.idleTime = idleTime;
    return this;
  }

  /** From its next start it has no socket to its peers, and the network's moves fire its timers. */
  TestNode inProcess() {
    inProcess = true;
    return this;
  }

  private Node.Options options() {
    return new Node.Options(
        policy,
        inProcess ? new Scheduler(network.time) : Scheduler.system(network.clock),
        inProcess
            ? (parts, settings, signer) -> network.wires.join(address, WireLimits.DEFAULTS)
            : TransportFactory::tcp,
        idleTime,
        null);
  }

  TestNode configured(UnaryOperator<NodeConfig> change) {
    config = change.apply(config);
    return this;
  }

  TestNode carrying(List<AssetConfig> assets) {
    ChainConfig usual = network.chain;
    ChainConfig chain =
        new ChainConfig(
            usual.ledger(),
            usual.rpcUrls(),
            usual.startBlock(),
            usual.confirmations(),
            usual.pollInterval(),
            usual.timing(),
            usual.disputeTimeout(),
            usual.lockTime(),
            assets);
    return configured(
        old ->
            new NodeConfig(
                old.hub(),
                old.wireListen(),
                old.apiListen(),
                old.clusterListen(),
                old.payout(),
                old.policy(),
                List.of(chain)));
  }

  /** Copies the database behind the node's back, as no backup would. */
  Path copyDatabase() throws IOException {
    Path copy = network.newDirectory();
    PrivateFiles.copyTree(directory.resolve("database"), copy);
    return copy;
  }

  /** As a machine's snapshot does it, which leaves nothing on the machine to show it. */
  void replaceDatabase(Path copy) throws IOException {
    copyBack(copy);
    CopyCheck.accept(directory.resolve("database"));
  }

  void copyBack(Path copy) throws IOException {
    PrivateFiles.deleteTree(directory.resolve("database"));
    PrivateFiles.copyTree(copy, directory.resolve("database"));
  }

  Restore.Result restore(Path backup, boolean force) {
    try (Home stopped = Home.open(directory)) {
      return Restore.into(stopped, key, backup, force);
    }
  }

  TestNode start() {
    home = Home.open(directory);
    try {
      running = Node.start(home, config, key, options());
    } catch (RuntimeException e) {
      home.close();
      throw e;
    }
    api = new RpcClient(RunningNode.in(directory).orElseThrow().apiUrl(), home.apiToken());
    ApiDocument.learnFrom(api);
    return this;
  }

  void stop() {
    if (isRunning()) {
      try (Home held = home) {
        running.close();
      }
      running = null;
    }
  }

  /** For a home that an application has started. */
  void callThrough(RpcClient client) {
    api = client;
  }

  CompletableFuture<Failure> failure() {
    return running.failure().toCompletableFuture();
  }

  boolean isRunning() {
    return running != null;
  }

  /** Where it listens now. That changes with each start, so a peer finds it only when told. */
  String endpoint() {
    return address + "@" + RunningNode.in(directory).orElseThrow().wire();
  }

  void connect(TestNode other) {
    call("peer_connect", "peer", other.endpoint());
    Network.eventually().until(() -> other.isConnectedTo(this));
  }

  boolean isConnectedTo(TestNode other) {
    return call("peer_list")
        .valueStream()
        .anyMatch(
            peer ->
                peer.get("connected").asBoolean()
                    && Address.parse(peer.get("address").asText()).equals(other.address));
  }

  JsonNode call(String method, Object... namesAndValues) {
    return ApiDocument.checked(method, api.call(method, params(namesAndValues)));
  }

  CompletableFuture<JsonNode> callAsync(String method, Object... namesAndValues) {
    return api.callAsync(method, params(namesAndValues))
        .thenApply(answer -> ApiDocument.checked(method, answer));
  }

  RpcClient client(String token) {
    return new RpcClient(RunningNode.in(directory).orElseThrow().apiUrl(), token);
  }

  TestSocket socket(String token) {
    return new TestSocket(RunningNode.in(directory).orElseThrow().apiUrl(), token);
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
  String open(TestNode other, long ours, long theirs) {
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

  JsonNode pay(TestNode payee, long amount) {
    return succeeded(call("pay_send", "invoice", payee.invoice(amount)));
  }

  JsonNode payDirectly(String channel, long amount) {
    return succeeded(
        call(
            "pay_send",
            "channelAddress",
            channel,
            "assetId",
            network.token,
            "amount",
            Amount.of(amount)));
  }

  /** Sends a bare transfer, and gives it as the recipient sees it. */
  JsonNode lock(
      String channel, TestNode recipient, String recipientChannel, long amount, Secret secret) {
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
  JsonNode message(String contact, TestNode recipient, String payload) {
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
  String stream(TestNode provider, long bytes) {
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
    URI url = RunningNode.in(directory).orElseThrow().apiUrl().resolve("/metrics");
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(url)
                .header("Authorization", "Bearer " + (withToken ? home.apiToken() : "wrong"))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  List<String> alarms() {
    return call("node_info").get("alarms").valueStream().map(JsonNode::asText).toList();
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
