package io.sluice.it.release;

import static io.sluice.it.release.LocalChain.COIN;
import static io.sluice.it.release.NodeApi.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.persistence.TestPostgres;
import io.sluice.persistence.database.DatabaseUrl;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Gives a release's hub and two peers a history, and stops them in the middle of all kinds of work.
 * {@link ReleasedHomesIT} finishes that work, and knows the amounts here.
 */
final class NetworkRecorder {
  /** Long past, so that every run of the test shows that a recording's age does not matter. */
  private static final Instant START = Instant.parse("2024-01-15T10:00:00Z");

  /** Enough journal rows for a snapshot of each channel. */
  private static final int PAYMENTS = 70;

  private final Build build;
  private final Engine engine;
  private final Path directory;
  private final ProcessNetwork network;
  private final Map<String, DatabaseUrl> databases = new HashMap<>();
  private final Map<String, JsonNode> locks = new TreeMap<>();
  private final List<NodeProcess> processes = new ArrayList<>();
  private final int hubPort;
  private final int shopPort;
  private final int servicePort;
  private final NodeApi hub;
  private final NodeApi alice;
  private final NodeApi bob;
  private final String token;
  private final String aliceChannel;
  private final String bobChannel;

  private NetworkRecorder(Build build, Engine engine, Path directory, ProcessNetwork network)
      throws Exception {
    this.build = build;
    this.engine = engine;
    this.directory = directory;
    this.network = network;
    // The homes keep these, so they lie below the ports that the system or other tests pick.
    hubPort = 17_420 + engine.ordinal();
    shopPort = 18_402 + engine.ordinal();
    servicePort = 18_000 + engine.ordinal();
    token = network.token;
    processes.add(network.hub(build, hubPort, databaseOf("hub")));
    processes.add(network.peer(build, "alice", databaseOf("alice")));
    processes.add(network.peer(build, "bob", databaseOf("bob")));
    hub = processes.get(0).start(build);
    alice = processes.get(1).start(build);
    bob = processes.get(2).start(build);
    aliceChannel = network.fundedChannel(alice, hub);
    bobChannel = network.fundedChannel(bob, hub);
  }

  static void record(Build build, Engine engine, Path directory, Path archive) throws Exception {
    try (ProcessNetwork network = new ProcessNetwork(directory, START)) {
      NetworkRecorder recorder = new NetworkRecorder(build, engine, directory, network);
      recorder.save(recorder.run());
    }
    RecordedNetwork.pack(directory, archive);
  }

  private Notes run() throws Exception {
    changeSettings();
    lock(20_000); // This one is in the snapshots, and the next only in the journal.
    makeHistory();
    lock(30_000);
    restartBob();
    String disputed = spareChannel();
    alice.call("chan_dispute", "channelAddress", disputed);
    for (NodeApi side : List.of(alice, hub)) {
      eventually().until(() -> side.channel(disputed).hasNonNull("disputeDeadline"));
    }
    String payToken = createToken("script");
    String revokedToken = createToken("leaked");
    alice.call("token_revoke", "name", "leaked");
    String stream = openStream(alice.withToken(payToken));
    JsonNode spentProof = spendProof();
    keepProof();
    JsonNode openInvoice = bob.invoice(token, 40_000);
    JsonNode heldInvoice = bob.invoice(token, 50_000);
    awaitEarnings();
    if (engine == Engine.H2) {
      hub.call("backup_create", "directory", directory.resolve("backup").toString());
    }
    leaveTransactionsPending();

    Map<String, List<Notes.Answer>> answers = new TreeMap<>();
    answers.put("bob", answersOf(bob, openInvoice, heldInvoice));
    processes.get(2).kill(); // One home is as a crash leaves it.
    hub.awaitPeers(1);
    alice.call(
        "pay_send", "invoice", heldInvoice.path("invoice"), "paymentId", "held", "waitSeconds", 3);
    assertThat(hub.call("chan_getActiveTransfers", "channelAddress", aliceChannel)).hasSize(3);
    answers.put("alice", answersOf(alice));
    answers.put("hub", answersOf(hub));
    processes.get(1).stop();
    processes.get(0).stop();
    return new Notes(
        network.chain.now().getEpochSecond(),
        hubPort,
        shopPort,
        servicePort,
        token,
        aliceChannel,
        bobChannel,
        disputed,
        payToken,
        revokedToken,
        openInvoice,
        heldInvoice,
        spentProof,
        stream,
        locks,
        answers);
  }

  /** That empties his redo log, which would be half of the recording. */
  private void restartBob() throws Exception {
    processes.get(2).stop();
    processes.get(2).start(build).awaitPeers(1);
  }

  /** Alice's payments then cost 10 and a thousandth. */
  private void changeSettings() {
    hub.call("settings_set", "values", Map.of("eventKeepSeconds", 7_776_000, "feePpm", 2_000));
    hub.call("settings_set", "assetId", token, "values", Map.of("feePpm", 1_000));
    hub.call(
        "settings_set",
        "assetId",
        token,
        "channelAddresses",
        List.of(bobChannel),
        "values",
        Map.of("feeFlat", "10"));
    bob.call("settings_set", "assetId", token, "values", Map.of("maxUnsecured", "900000"));
  }

  private void makeHistory() {
    for (int i = 0; i < PAYMENTS; i++) {
      alice.pay(bob.invoice(token, 10_000));
    }
    alice.call("pay_send", "channelAddress", aliceChannel, "assetId", token, "amount", "777");
    resolve(
        bob,
        sendLock(60_000, new Secret(Bytes32.random(new SecureRandom()))),
        Bytes32.ZERO.toString());
    bob.call(
        "chan_withdraw",
        "channelAddress",
        bobChannel,
        "assetId",
        token,
        "amount",
        "100000",
        "recipient",
        bob.address());
    String closed = spareChannel();
    alice.call("chan_close", "channelAddress", closed);
    List.of(alice, hub).forEach(side -> side.awaitStatus(closed, "closed"));
  }

  static void resolve(NodeApi payee, JsonNode lock, String preImage) {
    payee.call(
        "chan_resolveTransfer",
        "channelAddress",
        lock.path("channelAddress"),
        "transferId",
        lock.path("transferId"),
        "transferResolver",
        Map.of("preImage", preImage));
  }

  private String spareChannel() {
    String channel = alice.open(hub);
    alice.deposit(channel, COIN, ProcessNetwork.WEI).join();
    hub.awaitBalances(channel, COIN, ProcessNetwork.WEI, 0);
    return channel;
  }

  private void lock(long amount) {
    Secret secret = new Secret(Bytes32.random(new SecureRandom()));
    locks.put(secret.value().toString(), sendLock(amount, secret));
  }

  private JsonNode sendLock(long amount, Secret secret) {
    JsonNode sent =
        alice.call(
            "chan_createTransfer",
            "channelAddress",
            aliceChannel,
            "type",
            "HashlockTransfer",
            "assetId",
            token,
            "amount",
            "" + amount,
            "recipient",
            bob.address(),
            "meta",
            Map.of("order", "naïve ☕"),
            "details",
            Map.of("lockHash", secret.hash().toString()));
    return eventually()
        .until(
            () ->
                bob.call("chan_getActiveTransfers", "channelAddress", bobChannel)
                    .valueStream()
                    .filter(lock -> lock.path("routingId").equals(sent.path("routingId")))
                    .findFirst(),
            Optional::isPresent)
        .orElseThrow();
  }

  private String createToken(String name) {
    return alice
        .call(
            "token_create",
            "name",
            name,
            "scopes",
            List.of("pay"),
            "expirySeconds",
            2_592_000,
            "budgets",
            List.of(Map.of("assetId", token, "amount", "200000")))
        .path("token")
        .asText();
  }

  /** A byte costs one unit. Of 7,000 bytes, 6,000 are paid for and the rest is not billed yet. */
  private String openStream(NodeApi consumer) {
    JsonNode offer =
        bob.call(
            "stream_offer",
            "assetId",
            token,
            "pricePerHour",
            "0",
            "pricePerGiB",
            "" + (1 << 30),
            "maxUnpaid",
            "10000",
            "periodSeconds",
            3_600);
    String id =
        consumer
            .call("stream_open", "offer", offer.path("offer"), "budget", "50000")
            .path("streamId")
            .asText();
    for (long bytes : List.of(6_000L, 7_000L)) {
      List.of(consumer, bob)
          .forEach(side -> side.call("stream_report", "streamId", id, "bytes", bytes));
      for (NodeApi side : List.of(consumer, bob)) {
        eventually()
            .until(() -> side.call("stream_get", "streamId", id).path("paid").asLong() == 6_000);
      }
    }
    return id;
  }

  private JsonNode spendProof() {
    ObjectNode proof = NodeApi.params("resource", "a song", "amount", "3000", "assetId", token);
    JsonNode offer = bob.client().call("paywall_offer", proof);
    proof.set("ticket", offer.path("ticket"));
    proof.set("preImage", alice.pay(offer).path("preImage"));
    bob.client().call("paywall_redeem", proof.deepCopy().put("requestId", "first"));
    return proof;
  }

  private void keepProof() throws Exception {
    try (Shop shop = new Shop(build, bob.home(), shopPort, servicePort)) {
      shop.fail();
      Process fetch = build.sluice(alice.home(), (Object[]) shop.fetch()).inheritIO().start();
      assertThat(fetch.waitFor()).isOne();
      assertThat(alice.home().resolve("purchases")).isNotEmptyDirectory();
    }
  }

  /** The hub sums its forwards some seconds late. */
  private void awaitEarnings() {
    eventually()
        .until(
            () ->
                hub.call("earnings_get")
                    .valueStream()
                    .mapToLong(row -> row.path("forwards").asLong())
                    .sum(),
            forwards -> forwards == PAYMENTS + 3);
  }

  private void leaveTransactionsPending() {
    network.chain.setMining(false);
    List.of(hub, alice, bob).forEach(node -> node.awaitBlock(network.chain.head() - 1));
    alice.deposit(aliceChannel, COIN, 1_000);
    hub.deposit(aliceChannel, COIN, 2_000);
    bob.begin(
        "chan_withdraw",
        "channelAddress",
        bobChannel,
        "assetId",
        token,
        "amount",
        "200000",
        "recipient",
        bob.address(),
        "paymentId",
        "unmined");
    eventually().until(() -> network.chain.pendingTransactions() == 3);
  }

  private List<Notes.Answer> answersOf(NodeApi node, JsonNode... invoices) {
    List<Notes.Answer> answers = new ArrayList<>();
    for (String method :
        List.of(
            "chan_getChannelStates",
            "token_list",
            "stream_list",
            "settlement_list",
            "earnings_get",
            "earnings_getTotals")) {
      answers.add(ask(node, method));
    }
    answers.add(ask(node, "pay_list", "limit", 1_000));
    answers.add(ask(node, "events_list", "after", "0", "limit", 1_000));
    for (JsonNode invoice : invoices) {
      answers.add(ask(node, "invoice_get", "lockHash", invoice.path("lockHash")));
    }
    for (JsonNode channel : answers.get(0).result()) {
      JsonNode id = channel.path("channelAddress");
      answers.add(ask(node, "chan_getActiveTransfers", "channelAddress", id));
      answers.add(
          withoutDefaults(
              ask(node, "settings_get", "assetId", token, "channelAddresses", List.of(id))));
    }
    return answers;
  }

  private static Notes.Answer ask(NodeApi node, String method, Object... namesAndValues) {
    return new Notes.Answer(
        method, NodeApi.params(namesAndValues), node.call(method, namesAndValues));
  }

  /** A later release may change a default, but not what the operator has set. */
  private static Notes.Answer withoutDefaults(Notes.Answer settings) {
    ObjectNode result = ((ObjectNode) settings.result()).retain("values", "sources");
    List<String> unset =
        result
            .path("sources")
            .propertyStream()
            .filter(source -> source.getValue().asText().equals("default"))
            .map(Map.Entry::getKey)
            .toList();
    result.forEach(byName -> ((ObjectNode) byName).remove(unset));
    return settings;
  }

  private @Nullable DatabaseUrl databaseOf(String node) {
    return engine == Engine.H2
        ? null
        : databases.computeIfAbsent(node, name -> TestPostgres.shared().newDatabase());
  }

  private void save(Notes notes) throws Exception {
    NodeApi.JSON.writeValue(directory.resolve(RecordedNetwork.NOTES).toFile(), notes);
    Files.write(directory.resolve(RecordedNetwork.CHAIN), network.chain.state());
    for (Map.Entry<String, DatabaseUrl> database : databases.entrySet()) {
      String url = database.getValue().withPassword().substring("jdbc:".length());
      String dump = Build.outputOf(new ProcessBuilder("pg_dump", "--inserts", "--no-owner", url));
      Files.writeString(
          directory.resolve(database.getKey() + ".sql"),
          dump.lines()
              // One is for psql alone, and the other only for the newest servers.
              .filter(line -> !line.startsWith("\\") && !line.startsWith("SET transaction_timeout"))
              .collect(Collectors.joining("\n")));
    }
  }
}
