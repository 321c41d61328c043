package io.sluice.it.cli;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.Version;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.http.RpcClient;
import io.sluice.hub.x402.X402;
import io.sluice.it.docs.Page;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Follows the guides from the unpacked release, and shows all else that one devnet can. A guide's
 * {@code sh} blocks are run in order, in one shell, and a block with {@code file=NAME} is saved
 * first.
 */
@EnabledOnOs(OS.LINUX)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class NewUserIT {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));
  private static final String RELEASE = "sluice-" + Version.TEXT;

  /** Each guide that needs only the devnet, and what its commands must print. */
  private static final List<Guide> ON_THE_DEVNET =
      List.of(
          new Guide("shop", "Shipping order-", ">Shipped<", ": succeeded", ">Refunded<", "Deleted"),
          new Guide("pay", "order-17", "succeeded", "Sent to"),
          new Guide(
              "sell-by-use",
              "one word for tab 0x",
              "data: word 20\n\n: Sluice-End: price_reached",
              "0.024 TST"),
          new Guide("streams", "settled: true", "paid: '1000000000000000000'"),
          new Guide("payouts", "UNSETTLED", "beneficiary"),
          new Guide("books", "Fees earned", "time,kind,debit,credit"),
          new Guide(
              "run-a-hub",
              "feePpm asset 500",
              "feeFlat asset 0.001 TST",
              "liquidityBudget asset 5000 TST",
              "You can receive 100 TST"),
          new Guide("monitor", "\"ready\":true", "sluice_forwards_total"));

  /** The guides that start nodes of their own. */
  private static final List<Guide> WITH_OWN_NODES =
      List.of(
          new Guide("run-a-node", "Gave 100 TST", "Status succeeded", "60 TST"),
          new Guide("recover", "Wrote", "Restored", "is closing", "closed"),
          new Guide("watchtower", "guards channel", "WATCHTOWER", "No watchtower guards"));

  /** The ports that the guides name, for which the test takes free ones. */
  private static final List<String> PORTS = List.of("7421", "7430", "8000", "8402", "8403");

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  static Path scratch;

  private static Path desk;
  private static Path directory;
  private static List<String> blocks;
  private static String walkThrough;

  private record Guide(String name, List<String> prints) {
    Guide(String name, String... prints) {
      this(name, List.of(prints));
    }
  }

  @BeforeAll
  static void followGettingStartedUpToItsLastBlock() throws Exception {
    desk = Files.createDirectory(scratch.resolve("a new user"));
    directory = desk.resolve(".devnet");
    Files.copy(
        CHECKOUT.resolve("target/" + RELEASE + ".tar.gz"), desk.resolve(RELEASE + ".tar.gz"));
    // In place of the guides' npm install.
    Path modules = Files.createDirectory(desk.resolve("node_modules"));
    for (String name : List.of("@x402", "express", "standardwebhooks")) {
      Files.createSymbolicLink(modules.resolve(name), CHECKOUT.resolve("node_modules/" + name));
    }
    Files.createSymbolicLink(modules.resolve("sluice-x402"), desk.resolve(RELEASE + "/x402"));
    blocks = Page.guide("getting-started").codeIn("sh");
    // Gives the Java example the JVM options that the nodes get.
    String quickStart = "java() { command java ${SLUICE_JAVA_OPTS:-} \"$@\"; }\n";
    // The launcher would make the class archive at the lowest priority, too late to be of use here.
    String archive = "tar() { command tar \"$@\"; " + RELEASE + "/bin/sluice archive-classes; }\n";
    walkThrough =
        run(
            "bash",
            "-eu",
            "-o",
            "pipefail",
            "-c",
            quickStart + archive + String.join("", blocks.subList(0, blocks.size() - 1)));
  }

  @AfterAll
  static void leaveNothingRunning() {
    Devnet.in(directory).close();
  }

  @Test
  @Order(1)
  void gettingStartedLeadsToAPaymentByCommandOverHttpAndInJava() throws Exception {
    assertThat(walkThrough)
        .contains(
            "979.98 TST",
            "transfer.succeeded",
            "/#token=sluice_",
            "\"invoice\":\"sluice1",
            "Paid 5 TST",
            "Received 2 TST");
    assertThat(Files.readString(CHECKOUT.resolve("it/src/main/java/example/FirstPayment.java")))
        .containsIgnoringWhitespaces(Page.guide("embed").codeIn("java").get(0));
    assertThat(desk.resolve(RELEASE + "/LICENSE")).content().contains("Apache License");
    assertThat(
            shell(
                "source <(sluice completion); COMP_WORDS=(sluice with); COMP_CWORD=1; COMP_LINE='sluice with'; _complete_sluice; echo \"${COMPREPLY[@]}\"",
                "+eu"))
        .isEqualTo("withdraw");
  }

  @Test
  @Order(1)
  void aCustomerWithOnlyTokensJoinsDepositsAndPays() {
    Description devnet = Devnet.in(directory).description();
    Address dana = Address.parse(firstGroup("Gave 100 TST to (\\S+)", walkThrough));

    assertThat(at("bob", "payments", "--json").json())
        .filteredOn(payment -> payment.path("memo").asText().equals("a tea"))
        .extracting(payment -> payment.path("status").asText())
        .containsExactly("succeeded");
    assertThat(at("hub", "channels").text()).containsOnlyOnce(dana.toString());
    try (Wallets wallets = Wallets.connect(devnet.chain().rpcUrl())) {
      assertThat(wallets.balance(Address.ZERO, dana)).isZero();
      assertThat(wallets.balance(devnet.chain().token(), dana))
          .isEqualTo(devnet.chain().testToken().denomination().parse("50").units());
    }
  }

  @Test
  @Order(1)
  void theReleasesNodesRunFromItsClassArchive() throws IOException {
    long hub = Devnet.in(directory).description().node(Devnet.HUB).pid();

    // A JVM unmaps an archive that does not fit.
    assertThat(Files.readString(Path.of("/proc/" + hub + "/maps")))
        .contains(RELEASE + "/lib/cli/classes-");
  }

  @Test
  @Order(2)
  void theSellGuideLeadsFromAServiceToRequestsPaidByCommandAndByX402() throws Exception {
    String told = follow("sell");

    assertThat(told)
        .contains("Served /health", "HTTP/1.1 402", "Served /hello", "Served /reports/june")
        .contains("Served /hello?page=4", "Sunny on page 4");
    JsonNode required = X402.decode(firstGroup("PAYMENT-REQUIRED: (\\S+)", told)).orElseThrow();
    Description devnet = Devnet.in(directory).description();
    assertThat(required.get("x402Version").intValue()).isEqualTo(2);
    assertThat(
            Stream.of("scheme", "network", "amount", "asset", "payTo")
                .map(name -> required.at("/accepts/0/" + name).asText()))
        .containsExactly(
            "sluice",
            "eip155:31337",
            "10000000000000000",
            devnet.chain().token().toString(),
            devnet.node(Devnet.BOB).address().toString());
    assertThat(at("bob", "payments", "--json").json().findValuesAsText("memo"))
        .contains("GET /hello", "GET /reports/june");
    node("js/tests/x402.js", desk.resolve(RELEASE + "/bin/sluice").toString());
  }

  @Test
  @Order(4)
  void theConsoleWorksInABrowser() throws Exception {
    node("js/tests/console/rules.js");

    shell(
        """
        sluice --home dana run --password-file .devnet/password &
        node '%s' .devnet/devnet.json dana '%s'
        kill $! && wait $!
        """
            .formatted(CHECKOUT.resolve("js/tests/console/run.js"), Browser.path()));

    assertThat(at("alice", "channels", "--status", "closed", "--json").json())
        .as("the channel that it opened and closed")
        .isNotEmpty();
  }

  @Test
  @Order(4)
  void aNewcomerJoinsPaysRecoversAndLeavesInTheWalletPage() throws Exception {
    assertThat(
            node(
                "js/tests/wallet/run.js",
                Browser.path(),
                desk.resolve(RELEASE + "/bin/sluice").toString()))
        .contains("The wallet works");
  }

  @Test
  @Order(4)
  void theShopShipsOnceThroughAKillOfItsNodeAndRefunds() throws Exception {
    assertThat(
            node(
                "js/tests/shop.js",
                Browser.path(),
                desk.resolve(RELEASE + "/bin/sluice").toString()))
        .contains("The shop works");
  }

  @ParameterizedTest
  @Order(5)
  @FieldSource("ON_THE_DEVNET")
  void aGuideWorksOnTheDevnet(Guide guide) throws Exception {
    assertThat(follow(guide.name())).contains(guide.prints());
  }

  @Test
  @Order(6)
  void thePayoutsGuideHasLedToAPayout() {
    await()
        .atMost(Launch.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        at("bob", "settlements", "--type", "payout", "--json")
                            .json()
                            .findValuesAsText("recipient"))
                    .anyMatch(recipient -> recipient.toLowerCase(Locale.ROOT).endsWith("0b0b00")));

    // Later tests compare his balances.
    at("bob", "settings", "--asset", "TST", "beneficiary=").text();
  }

  @ParameterizedTest
  @Order(7)
  @FieldSource("WITH_OWN_NODES")
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aGuideWorksWithANodeOfItsOwn(Guide guide) throws Exception {
    assertThat(follow(guide.name())).contains(guide.prints());
  }

  @Test
  @Order(8)
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void theDeployGuideLeadsFromTheArchiveToAHealthyHub() throws Exception {
    Page page = Page.guide("deploy");
    List<String> steps = page.codeIn("sh");
    Description.Chain chain = Devnet.in(directory).description().chain();
    String script =
        """
        rpc_url=%s token=%s
        %s
        sluice --home .devnet/alice wallet send "0x$(node -p 'require("/var/lib/sluice/hub/key.json").address')" 5 ETH
        %s
        SLUICE_CONF_WIRE_LISTEN=127.0.0.1:0 %s &
        curl -fs --retry 120 --retry-delay 1 --retry-all-errors http://127.0.0.1:7421/health
        kill $! && wait $!
        """
            .formatted(
                chain.rpcUrl(),
                chain.token(),
                String.join("", steps.subList(0, steps.size() - 1)),
                steps.get(steps.size() - 1),
                firstGroup("ExecStart=(.*)", page.text()));
    Path programs = Files.createDirectory(scratch.resolve("programs"));
    Path userHome = Files.createDirectory(scratch.resolve("user"));

    assertThat(
            shell(
                freePorts()
                    .apply(script)
                    .replace("/opt", programs.toString())
                    .replace("/var/lib/sluice", userHome.toString())))
        .contains("Deployed the ledger", "\"ready\":true");
  }

  @Test
  @Order(9)
  void everyGuideWithCommandsIsFollowed() {
    assertThat(Page.guides().stream().filter(page -> !page.codeIn("sh").isEmpty()).map(Page::name))
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(
                    Stream.of("getting-started", "sell", "deploy"),
                    Stream.concat(ON_THE_DEVNET.stream(), WITH_OWN_NODES.stream()).map(Guide::name))
                .toList());
  }

  @Test
  @Order(10)
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void aRestoreUndoesPaymentsADisputeAndTimeItself() {
    JsonNode before = at("bob", "channels", "--json").json();
    JsonNode wallet = at("bob", "wallet", "--json").json();
    devnet("snapshot").text();

    at("alice", "pay", at("bob", "invoice", "1 TST").text()).text();
    Instant ahead = bobClosesAlone();

    devnet("restore").text();
    assertThat(Instant.parse(at("bob", "info", "--json").json().get("time").asText()))
        .isBefore(ahead);
    assertThat(at("bob", "channels", "--json").json()).isEqualTo(before);
    assertThat(at("bob", "wallet", "--json").json()).isEqualTo(wallet);
    assertThat(at("alice", "pay", at("bob", "invoice", "2 TST").text()).text())
        .contains("Status succeeded");
  }

  @Test
  @Order(11)
  void advanceTakesADisputeToItsPayout() {
    bobClosesAlone();
  }

  @Test
  @Order(12)
  void gettingStartedEndsWithAPayoutAndNothingRunning() throws Exception {
    assertThat(shell(blocks.get(blocks.size() - 1))).contains("Closed channel", "is down");
    assertThat(Devnet.in(directory).isAnyRunning()).isFalse();
  }

  /** Gives the devnet's time afterwards. */
  private static Instant bobClosesAlone() {
    JsonNode wallet = at("bob", "wallet", "--json").json();
    JsonNode channel = at("bob", "channels", "--status", "open", "--json").json().get(0);
    Devnet.in(directory)
        .description()
        .node(Devnet.BOB)
        .client()
        .call(
            "chan_dispute",
            RpcClient.params().set("channelAddress", channel.get("channelAddress")));
    Instant before = Instant.parse(at("bob", "info", "--json").json().get("time").asText());

    Instant after = Instant.parse(devnet("advance", 200, "--json").json().get("time").asText());

    assertThat(after).isAfter(before.plusSeconds(198));
    await()
        .atMost(Launch.PATIENCE)
        .until(() -> at("bob", "channels", "--status", "disputed", "--json").json().isEmpty());
    assertThat(at("bob", "wallet", "--json").json()).isNotEqualTo(wallet);
    return after;
  }

  /** Gives what the guide's commands printed. */
  private static String follow(String guide) throws Exception {
    Page page = Page.guide(guide);
    UnaryOperator<String> onFreePorts = freePorts();
    for (Page.Block block : page.blocks()) {
      if (block.file().isPresent()) {
        Files.writeString(desk.resolve(block.file().get()), onFreePorts.apply(block.code()));
      }
    }
    return shell(onFreePorts.apply(String.join("", page.codeIn("sh"))));
  }

  private static UnaryOperator<String> freePorts() throws IOException {
    Map<String, ServerSocket> free = new HashMap<>();
    for (String port : PORTS) {
      free.put(port, new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
    }
    for (ServerSocket socket : free.values()) {
      socket.close();
    }
    Pattern port =
        Pattern.compile("(?<=127\\.0\\.0\\.1:|listen\\()(" + String.join("|", PORTS) + ")\\b");
    return text ->
        port.matcher(text)
            .replaceAll(
                named -> Integer.toString(requireNonNull(free.get(named.group())).getLocalPort()));
  }

  private static String firstGroup(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().findFirst().orElseThrow().group(1);
  }

  private static String shell(String script) throws Exception {
    return shell(script, "-eu");
  }

  /** Runs it with the release on the PATH, and ends any job that it leaves behind. */
  private static String shell(String script, String flags) throws Exception {
    String cleanUp = "trap 'kill $(jobs -p) 2>/dev/null || :' EXIT\n";
    String path = "PATH=\"$PWD/" + RELEASE + "/bin:$PATH\"\n";
    return run("bash", flags, "-o", "pipefail", "-c", cleanUp + path + script);
  }

  private static String node(String script, String... more) throws Exception {
    return run(
        Stream.concat(
                Stream.of(
                    "node",
                    CHECKOUT.resolve(script).toString(),
                    directory.resolve("devnet.json").toString()),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private static String run(String... command) throws Exception {
    Path out = Files.createTempFile(scratch, "out", ".txt");
    Path err = Files.createTempFile(scratch, "err", ".txt");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(desk.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder
        .environment()
        .merge(
            "PATH",
            CHECKOUT.resolve("node_modules/.bin").toString(),
            (usual, anvil) -> anvil + ":" + usual);
    Process process = builder.start();
    boolean ended = process.waitFor(Launch.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
    return new Result(
            ended ? process.exitValue() : -1,
            Files.readString(out),
            Files.readString(out) + Files.readString(err))
        .text();
  }

  private static Result at(String name, Object... words) {
    return Result.at(directory.resolve(name), words);
  }

  private static Result devnet(Object... words) {
    return Result.of(
        Stream.concat(Stream.of("devnet", "--dir", directory), Stream.of(words)).toArray());
  }
}
