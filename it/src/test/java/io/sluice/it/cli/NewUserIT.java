package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.config.Version;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.json.Json;
import io.sluice.hub.x402.X402;
import java.io.IOException;
import java.math.BigInteger;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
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

/** The getting-started page, from the unpacked release, and all else that one devnet can show. */
@EnabledOnOs(OS.LINUX)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class NewUserIT {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));
  private static final String RELEASE = "sluice-" + Version.TEXT;

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  static Path scratch;

  private static Path desk;
  private static Path directory;
  private static List<String> blocks;
  private static String walkThrough;

  @BeforeAll
  static void followThePageUpToItsLastBlock() throws Exception {
    desk = Files.createDirectory(scratch.resolve("a new user"));
    directory = desk.resolve(".devnet");
    Files.copy(
        CHECKOUT.resolve("target/" + RELEASE + ".tar.gz"), desk.resolve(RELEASE + ".tar.gz"));
    blocks = blocksOf("docs/guides/getting-started.md", "sh");
    walkThrough = shell(String.join("", blocks.subList(0, blocks.size() - 1)));
  }

  @AfterAll
  static void leaveNothingRunning() {
    Devnet.in(directory).close();
  }

  @Test
  @Order(1)
  void thePageLeadsToAPaymentByCommandOverHttpAndInJava() throws Exception {
    assertThat(walkThrough)
        .contains(
            "979.98 TST",
            "transfer.succeeded",
            "/#token=sluice_",
            "\"invoice\":\"sluice1",
            "Paid 5 TST",
            "Received 2 TST");
    assertThat(Files.readString(CHECKOUT.resolve("it/src/main/java/example/FirstPayment.java")))
        .containsIgnoringWhitespaces(blocksOf("docs/guides/embed.md", "java").get(0));
    assertThat(desk.resolve(RELEASE + "/LICENSE")).content().contains("Apache License");
    assertThat(
            shell(
                "source <("
                    + RELEASE
                    + "/bin/sluice completion); COMP_WORDS=(sluice with); COMP_CWORD=1; COMP_LINE='sluice with'; _complete_sluice; echo \"${COMPREPLY[@]}\"",
                "+eu"))
        .isEqualTo("withdraw");
  }

  @Test
  @Order(2)
  void thePaywallPageLeadsFromAServiceToRequestsPaidByCommandAndByX402() throws Exception {
    Path modules = Files.createDirectory(desk.resolve("node_modules"));
    Files.createSymbolicLink(modules.resolve("@x402"), CHECKOUT.resolve("node_modules/@x402"));
    Files.createSymbolicLink(modules.resolve("sluice-x402"), desk.resolve(RELEASE + "/x402"));
    Files.writeString(desk.resolve("routes.conf"), blocksOf("docs/guides/sell.md", "hocon").get(0));
    String service;
    String paywall;
    try (ServerSocket one = new ServerSocket(0);
        ServerSocket other = new ServerSocket(0)) {
      service = Integer.toString(one.getLocalPort());
      paywall = Integer.toString(other.getLocalPort());
    }
    UnaryOperator<String> onFreePorts =
        text -> text.replaceAll("\\b8000\\b", service).replaceAll("\\b8402\\b", paywall);
    Files.writeString(
        desk.resolve("buy.mjs"), onFreePorts.apply(blocksOf("docs/guides/sell.md", "js").get(0)));

    String told =
        shell(
            "trap 'kill $(jobs -p) 2>/dev/null || :' EXIT\nPATH=\"$PWD/"
                + RELEASE
                + "/bin:$PATH\"\n"
                + onFreePorts.apply(String.join("", blocksOf("docs/guides/sell.md", "sh"))));

    assertThat(told)
        .contains(
            "Served /health", "HTTP/1.1 402", "Served /hello", "Served /reports/june", "UNSETTLED");
    JsonNode required =
        X402.decode(
                Pattern.compile("PAYMENT-REQUIRED: (\\S+)")
                    .matcher(told)
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1))
            .orElseThrow();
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
    node("js/tests/x402.js");
  }

  @Test
  @Order(3)
  void theJavaScriptPeerOpensPaysIsPaidAndCloses() throws Exception {
    JsonNode told =
        Json.reread(
            node("js/peer/example.js").lines().reduce((earlier, later) -> later).orElseThrow());

    Function<String, BigInteger> figure = name -> new BigInteger(told.get(name).asText());
    assertThat(Stream.of("paid", "fee", "received").map(figure))
        .allMatch(amount -> amount.signum() > 0);
    assertThat(figure.apply("payout"))
        .isEqualTo(
            figure
                .apply("deposited")
                .subtract(figure.apply("paid"))
                .subtract(figure.apply("fee"))
                .add(figure.apply("received")));
    await()
        .atMost(Launch.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        at("hub", "channels", told.get("channel").asText(), "--json")
                            .json()
                            .at("/payouts/0/amount/0"))
                    .isEqualTo(told.get("payout")));
  }

  @Test
  @Order(4)
  void theConsoleWorksInABrowser() throws Exception {
    Optional<Path> browser =
        Stream.of("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
            .flatMap(
                name ->
                    Stream.of(System.getenv("PATH").split(":"))
                        .map(folder -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .findFirst();
    if (browser.isEmpty()) {
      String why = "The console's test needs Chromium or Chrome on the PATH";
      assertThat(Boolean.getBoolean("sluice.requireBrowser")).as(why).isFalse();
      System.err.println(why + ", and is skipped.");
      Assumptions.abort(why);
    }

    node("js/tests/console.js", browser.orElseThrow().toString());

    assertThat(at("alice", "channels", "--status", "closed", "--json").json())
        .as("the channel that it opened and closed")
        .isNotEmpty();
  }

  @Test
  @Order(5)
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
  @Order(6)
  void advanceTakesADisputeToItsPayout() {
    bobClosesAlone();
  }

  @Test
  @Order(7)
  void thePageEndsWithAPayoutAndNothingRunning() throws Exception {
    assertThat(shell("PATH=\"$PWD/" + RELEASE + "/bin:$PATH\"\n" + blocks.get(blocks.size() - 1)))
        .contains("Closed channel", "is down");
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
        .atMost(Duration.ofMinutes(1))
        .until(() -> at("bob", "channels", "--status", "disputed", "--json").json().isEmpty());
    assertThat(at("bob", "wallet", "--json").json()).isNotEqualTo(wallet);
    return after;
  }

  private static List<String> blocksOf(String page, String language) throws IOException {
    return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(CHECKOUT.resolve(page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static String shell(String script) throws Exception {
    return shell(script, "-eu");
  }

  private static String shell(String script, String flags) throws Exception {
    return run("bash", flags, "-o", "pipefail", "-c", script);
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
