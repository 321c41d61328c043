package io.sluice.it.cli;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** The devnet of {@link CommandsIT}, and how its steps run commands there. */
abstract class CommandsDevnet {
  static final Address STRANGER = PrivateKey.random(new SecureRandom()).address();
  static final String ONE = "1000000000000000000";

  @TempDir static Path scratch;
  static Path directory;
  static JsonNode started;
  static Description devnet;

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

  static String expiredInvoice() {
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

  static int guardedBy(Path tower) {
    return Result.at(tower, "info", "--json").json().path("channelsGuardedForOthers").asInt(-1);
  }

  static long headOf(Result info) {
    return info.json().at("/chains/0/headBlock").asLong();
  }

  static List<JsonNode> fundsAndChannels() {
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
  static boolean seesGas(Path home) {
    Result.at(home, "wallet").text();
    return Result.at(home, "info", "--json").json().at("/chains/0/hasGas").asBoolean();
  }

  /** It follows an earlier payment by some seconds. */
  static JsonNode withoutActivity(JsonNode answer) {
    answer.findParents("activeAt").forEach(row -> ((ObjectNode) row).remove("activeAt"));
    return answer;
  }

  static String strangersBalance(AssetConfig asset) {
    try (Wallets wallets = Wallets.connect(devnet.chain().rpcUrl())) {
      return asset.denomination().format(wallets.balance(asset.token(), STRANGER));
    }
  }

  static String addressOf(String name) {
    return devnet.node(name).address().toString();
  }

  static Result devnet(Object... words) {
    return Result.of(
        Stream.concat(Stream.of("devnet", "--dir", directory), Stream.of(words)).toArray());
  }

  static Result hub(Object... words) {
    return Result.at(devnet.node(Devnet.HUB).home(), words);
  }

  static Result alice(Object... words) {
    return Result.at(devnet.node(Devnet.ALICE).home(), words);
  }

  static Result bob(Object... words) {
    return Result.at(devnet.node(Devnet.BOB).home(), words);
  }
}
