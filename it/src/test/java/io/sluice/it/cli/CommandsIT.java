package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.home.RunningNode;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.key.Keystore;
import io.sluice.hub.key.PasswordFile;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.PeerAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** One walk through the commands, on one devnet. Each step starts where the last one ended. */
@EnabledOnOs(OS.LINUX)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CommandsIT {
  private static final Address STRANGER = PrivateKey.random(new SecureRandom()).address();
  private static final String ONE = "1000000000000000000";

  @TempDir static Path scratch;
  private static Path directory;
  private static JsonNode started;
  private static Description devnet;

  @BeforeAll
  static void up() throws Exception {
    directory = scratch.resolve("a devnet");
    started =
        Launch.run(
                scratch,
                "devnet",
                "up",
                "--dir",
                directory,
                "--dispute-timeout",
                1200,
                "--margin",
                60,
                "--json")
            .json();
    devnet = Devnet.in(directory).description();
  }

  @AfterAll
  static void down() {
    Devnet.in(directory).close();
  }

  @Test
  @Order(1)
  void theDevnetIsAsItsFileDescribesIt() throws IOException {
    assertThat(new ObjectMapper().readTree(directory.resolve("devnet.json").toFile()))
        .isEqualTo(started);
    assertThat(started.fieldNames()).toIterable().containsExactly("chains", "nodes");
    assertThat(started.at("/chains/0").fieldNames())
        .toIterable()
        .containsExactly("chainId", "rpcUrl", "ledger", "token");
    assertThat(started.at("/nodes/alice").fieldNames())
        .toIterable()
        .containsExactly("address", "rpcUrl", "apiToken", "wire", "home", "pid");
    assertThat(
            ProcessHandle.of(devnet.node("hub").pid()).orElseThrow().info().command().orElseThrow())
        .endsWith("java");
    assertThat(devnet("status").text()).contains("alice running " + devnet.node("alice").pid());

    devnet("up").failedWith("already running");
    devnet("start", "hub").failedWith("hub is already running");
    devnet("start", "carol").failedWith("no node called carol");
  }

  @Test
  @Order(2)
  void nodesShowThemselves() {
    assertThat(hub("info").text())
        .contains("Role hub", "Channels 2", "fee 0 TST + 1000 ppm")
        .doesNotContain("ALARM");
    assertThat(alice("info", "--json").json().path("address").asText())
        .isEqualTo(addressOf("alice"));
    assertThat(hub("peers").text())
        .contains(addressOf("alice") + " online", addressOf("bob") + " online");
    assertThat(alice("peers", "--json").json().at("/0/endpoint").asText())
        .isEqualTo(devnet.node("hub").wire().toString());
    assertThat(alice("wallet").text()).contains("99000 TST");
    assertThat(alice("wallet", "--json").json().at("/chains/0/balances/0/amount").asText())
        .isEqualTo("99000" + ONE.substring(1));
    assertThat(bob("channels").text()).contains("open 1000 TST 1000 TST", "10 ETH 10 ETH");
    assertThat(hub("channels", addressOf("bob").substring(0, 12)).text())
        .contains("dispute timeout 20m");
    assertThat(hub("channels", "--json").json()).hasSize(2);
  }

  @Test
  @Order(3)
  void badInputNamesTheCauseAndChangesNothing() {
    String expired = expiredInvoice();
    String invoice = bob("invoice", "5 TST").text();
    String mistyped =
        invoice.substring(0, 20) + (invoice.charAt(20) == 'a' ? 'b' : 'a') + invoice.substring(21);
    List<JsonNode> before = fundsAndChannels();

    alice("pay", bob("invoice", "1000", "TST").text())
        .failedWith("1001 TST needed, 1000 TST available", "`sluice deposit`");
    alice("pay", "10.5", "ETH").failedWith("10.5 ETH needed, 10 ETH available");
    alice("withdraw", "1001", "TST").failedWith("1001 TST needed");
    alice("deposit", "99001", "TST").failedWith("needs 99001 TST and has 99000 TST");
    alice("wallet", "send", STRANGER, "5000", "ETH").failedWith("needs 5000 ETH");
    alice("open", STRANGER).failedWith("UNKNOWN_PEER");
    alice("connect", STRANGER + "@" + devnet.node("hub").wire()).failedWith("another key answered");
    alice("invoice", "1", "DAI").failedWith("no asset is called DAI");
    alice("pay", expired).failedWith("INVOICE_EXPIRED");
    alice("pay", mistyped).failedWith("mistyped");
    alice("pay", invoice, "--max-fee", "0.001", "TST")
        .failedWith("fee of 0.005 TST is above the limit of 0.001 TST");
    assertThat(alice("pay", invoice, "--max-fee", "1", "ETH").err())
        .contains("expected an amount of TST");
    alice("resume").failedWith("is open, not frozen");
    bob("wallet", "claim", "TST").failedWith("no credit in this asset for " + addressOf("bob"));
    hub("close").failedWith("several channels fit");
    List<String> questions = new ArrayList<>();
    for (String command :
        List.of(
            "close",
            "close --force",
            "pay 1 TST",
            "pay " + invoice,
            "withdraw 1 TST",
            "wallet send " + STRANGER + " 1 TST")) {
      Object[] words =
          Stream.concat(
                  Stream.of("--home", devnet.node("alice").home()), Stream.of(command.split(" ")))
              .toArray();
      Result.typedAt(
              question -> {
                questions.add(question);
                return "";
              },
              words)
          .failedWith("nothing was done");
    }
    assertThat(questions).hasSize(6).allMatch(question -> question.contains("cannot be undone"));
    assertThat(questions.get(3)).startsWith("Pay 5 TST and the fees to " + addressOf("bob"));

    assertThat(fundsAndChannels()).isEqualTo(before);
    assertThat(alice("payments").text()).isEqualTo("No payments.");
  }

  @Test
  @Order(4)
  void anInvoiceIsPaidOnceAndItsMemoStaysText() {
    String invoice = bob("invoice", "20", "TST", "--memo", "=tea\u001b[2J for two").text();

    assertThat(alice("pay", invoice, "--id", "tea").text())
        .contains("Status succeeded", "Fee 0.02 TST", "tea\\u001b[2J for two");
    assertThat(alice("pay", invoice, "--id", "tea", "--json").json().path("status").asText())
        .isEqualTo("succeeded");
    alice("pay", invoice).failedWith("INVOICE_ALREADY_PAID");
    assertThat(
            Result.typedAt(
                    question -> "y",
                    "--home",
                    devnet.node("alice").home(),
                    "pay",
                    "1",
                    "ETH",
                    "--json")
                .json()
                .path("amount")
                .asText())
        .isEqualTo(ONE);

    assertThat(alice("channels").text()).contains("979.98 TST 1020.02 TST", "9 ETH 11 ETH");
    assertThat(alice("payments", "--json").json()).hasSize(2);
    assertThat(alice("payments", "te").text()).contains("Payment tea", "On chain no reveal up to");
    assertThat(alice("payments", "--csv", "--asset", "TST", "--kind", "invoice").text().lines())
        .hasSize(2)
        .last()
        .asString()
        .contains(",tea,sent,invoice,succeeded,20,0.02,TST,", "\"'=tea\\u001b[2J for two\"");
    assertThat(alice("channels", addressOf("hub")).text())
        .contains("We deposited 1000 TST 1000 TST", "We paid 20.02 TST off chain")
        .doesNotContain("differs");
    assertThat(alice("events", "--type", "transfer", "--limit", 1).text()).endsWith("sent 1 ETH");
    assertThat(hub("earnings", "--csv").text()).contains(",1,20.02,0.02,TST,");
    assertThat(bob("invoice", "1 TST", "--qr").err()).contains("█▀▀▀▀▀█");
    assertThat(
            alice(
                    "token",
                    "create",
                    "till",
                    "--scope",
                    "pay,read",
                    "--budget",
                    "5",
                    "TST",
                    "--budget",
                    "1 ETH")
                .text())
        .startsWith("sluice_");
    assertThat(alice("token", "list").text())
        .contains("till read,pay never", "0 TST of 5 TST", "0 ETH of 1 ETH");
    assertThat(alice("token", "revoke", "till").text()).isEqualTo("Revoked till");
    await()
        .atMost(Launch.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(bob("payments", "--direction", "received").text())
                    .contains("succeeded 20 TST"));
  }

  @Test
  @Order(5)
  void fundsMoveBetweenWalletsAndChannels() {
    assertThat(alice("deposit", "0.02", "TST").text()).contains("open 980 TST");
    assertThat(alice("deposit", "1", "ETH", "--json").json().at("/balances/1/amount/0").asText())
        .isEqualTo(ONE + "0");
    assertThat(alice("withdraw", "30", "TST", "--to", STRANGER).text())
        .contains("Sent to " + STRANGER, "open 950 TST");
    assertThat(
            alice("withdraw", "4", "TST", "--to", STRANGER, "--fee", "1", "TST", "--json")
                .json()
                .path("transactionHash")
                .asText())
        .matches("0x[0-9a-f]{64}");
    assertThat(bob("wallet", "send", STRANGER, "6", "TST").text()).contains("Sent in transaction");
    assertThat(
            bob("wallet", "send", STRANGER, "1", "ETH", "--json")
                .json()
                .path("transactionHash")
                .asText())
        .matches("0x[0-9a-f]{64}");

    assertThat(strangersBalance(devnet.chain().testToken())).isEqualTo("40 TST");
    assertThat(strangersBalance(devnet.chain().coin())).isEqualTo("1 ETH");
  }

  @Test
  @Order(6)
  void aTowerGuardsTheChannelsOfItsClientsAlone() throws Exception {
    Path home = scratch.resolve("tower");
    Path password = Files.writeString(scratch.resolve("tower-password"), "a long password");
    assertThat(Result.at(home, "watchtower", "--password-file", password).err())
        .contains("give --client");

    try (Launch running =
        new Launch(
            scratch,
            "watchtower",
            "--home",
            home,
            "--password-file",
            password,
            "--listen",
            "127.0.0.1:0",
            "--rpc-url",
            devnet.chain().rpcUrl(),
            "--ledger",
            devnet.chain().ledger(),
            "--client",
            devnet.node("bob").address())) {
      running.awaitLine("Ready");
      String tower = Result.at(home, "info", "--json").json().path("address").asText();
      hub("wallet", "send", tower, "1", "ETH").text();
      await().atMost(Launch.PATIENCE).until(() -> seesGas(home));
      String endpoint = tower + "@" + RunningNode.in(home).orElseThrow().wire();
      assertThat(bob("guard").text()).isEqualTo("No channel is guarded.");

      assertThat(bob("guard", "--watchtower", endpoint).text()).contains("guards channel");
      hub("guard", devnet.node("bob").address(), "--watchtower", endpoint).failedWith("client");

      await().atMost(Launch.PATIENCE).until(() -> bob("guard").text().endsWith("up to date"));
      assertThat(guardedBy(home)).isEqualTo(1);
      assertThat(Result.at(home, "guard").text()).contains(addressOf("bob"), "guarded");
      bob("guard", "--release").text();
      await().atMost(Launch.PATIENCE).until(() -> guardedBy(home) == 0);
      bob("guard", "--watchtower", endpoint).text();
    }
    Result dead = bob("guard");
    dead.failedWith("cannot be counted on");
    assertThat(dead.out()).contains("not guarded").doesNotContain("up to date");
    bob("guard", "--release").text();
  }

  @Test
  @Order(7)
  void aKilledHubComesBackOnItsPorts() throws Exception {
    Description.Member before = devnet.node("hub");
    Devnet.in(directory).killNode("hub");
    assertThat(devnet("status", "--json").json().at("/nodes/hub/running").asBoolean(true))
        .isFalse();
    hub("info").failedWith("is not running");

    assertThat(Launch.run(scratch, "devnet", "start", "hub", "--dir", directory).text())
        .contains("hub running");

    Description.Member after = Devnet.in(directory).description().node("hub");
    assertThat(after.pid()).isNotEqualTo(before.pid());
    assertThat(after.wire()).isEqualTo(before.wire());
    assertThat(before.client().call("node_info").path("address").asText())
        .isEqualTo(addressOf("hub"));
    String invoice = alice("invoice", "10", "TST", "--json").json().path("invoice").asText();
    assertThat(bob("pay", invoice).text()).contains("Status succeeded");
  }

  @Test
  @Order(8)
  void closingPaysOutAndLeavesNoRoute() {
    assertThat(alice("close").text())
        .contains(
            "ours " + addressOf("alice") + " 955 TST", "ours " + addressOf("alice") + " 10 ETH");

    assertThat(alice("wallet").text()).contains("99954.98 TST");
    alice("pay", bob("invoice", "1 TST").text()).failedWith("NO_ROUTE");
    bob("pay", alice("invoice", "1 TST").text()).failedWith("NO_ROUTE");
  }

  @Test
  @Order(9)
  void twoPeersOpenTheirOwnChannelWithAnotherPayout() {
    PeerAddress bob = devnet.node("bob").peerAddress();
    assertThat(alice("connect", bob).text()).isEqualTo("Connected to " + bob);
    assertThat(alice("connect", bob, "--json").json().path("connected").asBoolean()).isTrue();
    String channel =
        alice("open", bob.node(), "--payout", STRANGER, "--json")
            .json()
            .path("channelAddress")
            .asText();
    alice("deposit", channel.substring(0, 12), "2", "TST").text();

    assertThat(alice("close", "--json").json().path("status").asText()).isEqualTo("closed");

    assertThat(strangersBalance(devnet.chain().testToken())).isEqualTo("42 TST");
    assertThat(alice("open", bob, "--timeout", "25m").text()).startsWith("Opened channel 0x");
  }

  @Test
  @Order(10)
  void aForcedCloseGoesOnWhenItsCommandIsInterrupted() throws Exception {
    alice("deposit", "1", "ETH").text();
    try (Launch close =
        new Launch(scratch, "close", "--force", "--home", devnet.node("alice").home())) {
      close.awaitLine("In dispute: the payout follows the timeout of 25m");
      close.pressCtrlC();
      close.finish();
    }
    assertThat(alice("channels").text()).contains(addressOf("bob") + " disputed");
  }

  @Test
  @Order(11)
  void aKilledPeerComesBackFrozenFromItsBackup() {
    Path password = directory.resolve("password");
    bob("backup").text();
    bob("restore", "--password-file", password).failedWith("HOME_IN_USE");
    Devnet.in(directory).killNode("bob");

    bob("restore", "--password-file", password, "--force").text();
    Devnet.in(directory).startNode("bob");

    assertThat(bob("channels").text()).contains(addressOf("hub") + " frozen");
  }

  @Test
  @Order(12)
  void downStopsEveryProcessAndNoLogHoldsASecret() throws IOException {
    String password = PasswordFile.read(directory.resolve("password"));
    List<String> secrets = new ArrayList<>(List.of(password));
    secrets.addAll(alice("payments", "--json").json().findValuesAsText("preImage"));
    assertThat(secrets).hasSize(3);
    for (Description.Member node : devnet.nodes().values()) {
      secrets.add(node.apiToken());
      secrets.add(
          Keystore.read(node.home().resolve("key.json")).decrypt(password).export().toString());
    }

    assertThat(devnet("down").text()).endsWith("is down");

    String inside = directory.toRealPath().toString();
    assertThat(ProcessHandle.allProcesses())
        .noneMatch(process -> process.info().commandLine().orElse("").contains(inside));
    devnet("status").failedWith("is down");
    assertThat(devnet("down", "--json").json().path("wasRunning").asBoolean(true)).isFalse();
    for (String name : Devnet.NODES) {
      String log = Files.readString(Devnet.in(directory).log(name));
      assertThat(log).endsWith("Stopped\n");
      secrets.forEach(
          secret -> assertThat(log).doesNotContainIgnoringCase(secret.replaceFirst("^0x", "")));
    }
  }

  private static String expiredInvoice() {
    JsonNode made = bob("invoice", "1", "TST", "--expiry", "1s", "--json").json();
    JsonNode hash = RpcClient.params().set("lockHash", made.path("lockHash"));
    await()
        .atMost(Launch.PATIENCE)
        .until(
            () ->
                devnet
                    .node("bob")
                    .client()
                    .call("invoice_get", hash)
                    .path("status")
                    .asText()
                    .equals("expired"));
    // Alice judges by her own view of the chain, which must have come as far as Bob's.
    long block = headOf(bob("info", "--json"));
    await().atMost(Launch.PATIENCE).until(() -> headOf(alice("info", "--json")) > block);
    return made.path("invoice").asText();
  }

  private static int guardedBy(Path tower) {
    return Result.at(tower, "info", "--json").json().path("channelsGuardedForOthers").asInt(-1);
  }

  private static long headOf(Result info) {
    return info.json().at("/chains/0/headBlock").asLong();
  }

  private static List<JsonNode> fundsAndChannels() {
    return Stream.of(
            alice("wallet", "--json"),
            alice("channels", "--json"),
            alice("peers", "--json"),
            hub("channels", "--json"))
        .map(Result::json)
        .map(CommandsIT::withoutActivity)
        .toList();
  }

  /** An idle node looks at its account every few minutes, and at once for {@code wallet}. */
  private static boolean seesGas(Path home) {
    Result.at(home, "wallet").text();
    return Result.at(home, "info", "--json").json().at("/chains/0/hasGas").asBoolean();
  }

  /** It follows an earlier payment by some seconds. */
  private static JsonNode withoutActivity(JsonNode answer) {
    answer.findParents("activeAt").forEach(row -> ((ObjectNode) row).remove("activeAt"));
    return answer;
  }

  private static String strangersBalance(AssetConfig asset) {
    try (Wallets wallets = Wallets.connect(devnet.chain().rpcUrl())) {
      return asset.denomination().format(wallets.balance(asset.token(), STRANGER));
    }
  }

  private static String addressOf(String name) {
    return devnet.node(name).address().toString();
  }

  private static Result devnet(Object... words) {
    return Result.of(
        Stream.concat(Stream.of("devnet", "--dir", directory), Stream.of(words)).toArray());
  }

  private static Result hub(Object... words) {
    return Result.at(devnet.node(Devnet.HUB).home(), words);
  }

  private static Result alice(Object... words) {
    return Result.at(devnet.node(Devnet.ALICE).home(), words);
  }

  private static Result bob(Object... words) {
    return Result.at(devnet.node(Devnet.BOB).home(), words);
  }
}
