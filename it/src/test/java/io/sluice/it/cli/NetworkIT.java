package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.client.RpcClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Three hubs in a line, with Bob on a second chain, through the commands. */
@EnabledOnOs(OS.LINUX)
class NetworkIT {
  @TempDir Path scratch;
  private Description devnet;

  @AfterEach
  void down() {
    Devnet.in(scratch.resolve("devnet")).close();
  }

  @Test
  void paymentsCrossThreeHubsAndTwoChainsAndTheChainsShowTheRightTotals() throws Exception {
    Path directory = scratch.resolve("devnet");
    Launch.run(
            scratch,
            "devnet",
            "up",
            "--dir",
            directory,
            "--hubs",
            3,
            "--chains",
            2,
            "--margin",
            120)
        .text();
    devnet = Devnet.in(directory).description();
    assertThat(at("alice", "routes").text())
        .contains("to " + devnet.node("second-hub").address() + " for 0 TST + 1000 ppm");
    assertThat(at("second-hub", "settings", "--asset", "TST", "feePpm=0", "feeFlat=0.5 TST").text())
        .contains("feeFlat asset 0.5 TST", "imbalancePpm default 0");

    String invoice = at("bob", "invoice", "100 TST").text();
    at("alice", "pay", invoice).failedWith("--max-amount");
    assertThat(at("alice", "routes", invoice, "--from", "TST").text())
        .contains(devnet.node("hub").address() + " 31337 100.7006 TST 0.1006 TST");
    at("alice", "pay", invoice, "--max-amount", "100.7", "TST")
        .failedWith("the price of 100.7006 TST is above the limit of 100.7 TST");
    assertThat(at("alice", "pay", invoice, "--max-amount", "101 TST").text())
        .contains("Status succeeded", "Paid 100.7006 TST");
    assertThat(
            at("bob", "pay", at("alice", "invoice", "10 TST").text(), "--max-amount", "11 TST")
                .text())
        .contains("Paid 10.52051 TST");
    at("third-hub", "settings", "--asset", "TST", "--chain", 31338, "crossChainLimit=5").text();
    at("alice", "pay", at("bob", "invoice", "6 TST").text(), "--max-amount", "7 TST")
        .failedWith(
            "at " + devnet.node("third-hub").address(), "limit for payments between chains");

    for (String node : List.of("alice", "bob", "second-hub")) {
      for (JsonNode channel : at(node, "channels", "--json").json()) {
        at(node, "close", channel.path("channelAddress").asText()).text();
      }
    }

    assertThat(at("second-hub", "earnings").text()).contains("1 100.6 TST 100.1 TST 0.5 TST");
    assertThat(tokens(0, "alice", "hub", "second-hub", "third-hub"))
        .containsExactly("99909.2994", "100000.1106", "100001", "100089.59");
    assertThat(tokens(1, "third-hub", "bob")).containsExactly("99910.52051", "100089.47949");
  }

  @Test
  @EnabledIfSystemProperty(named = "sluice.soak", matches = "true")
  void nobodyLosesWhenTheMiddleHubIsKilledWithTheLockAndNeverRestarted() throws Exception {
    Path directory = scratch.resolve("devnet");
    Launch.run(
            scratch,
            "devnet",
            "up",
            "--dir",
            directory,
            "--hubs",
            3,
            "--margin",
            25,
            "--dispute-timeout",
            180)
        .text();
    devnet = Devnet.in(directory).description();
    Secret secret = new Secret(Bytes32.random(new SecureRandom()));
    RpcClient bob = devnet.node("bob").client();
    ObjectNode transfer =
        onlyChannelOf("alice")
            .put("type", "HashlockTransfer")
            .put("assetId", devnet.chain().token().toString())
            .put("amount", "100" + "0".repeat(18))
            .put(
                "recipient",
                devnet.node("bob").address() + "@" + devnet.node("third-hub").address());
    transfer.putObject("details").put("lockHash", secret.hash().toString());
    devnet.node("alice").client().call("chan_createTransfer", transfer);
    JsonNode arrived =
        Awaitility.await()
            .atMost(Duration.ofMinutes(1))
            .until(
                () -> bob.call("chan_getActiveTransfers", onlyChannelOf("bob")),
                locks -> !locks.isEmpty());

    Devnet.in(directory).killNode("second-hub");
    ObjectNode resolution =
        onlyChannelOf("bob").put("transferId", arrived.at("/0/transferId").asText());
    resolution.putObject("details").put("preImage", secret.value().toString());
    bob.call("chan_resolveTransfer", resolution);

    String dead = devnet.node("second-hub").address().toString();
    Stream.of("hub", "third-hub")
        .map(
            hub ->
                CompletableFuture.runAsync(
                    () -> at(hub, "close", dead, "--force").text(),
                    work -> new Thread(work).start()))
        .toList()
        .forEach(CompletableFuture::join);
    at("alice", "close").text();
    at("bob", "close").text();
    assertThat(tokens(0, "alice", "hub", "second-hub", "third-hub", "bob"))
        .containsExactly("99899.6996999", "100000.1002001", "100000.1001", "100000.1", "100100");
  }

  private ObjectNode onlyChannelOf(String peer) {
    return RpcClient.params()
        .put(
            "channelAddress",
            devnet
                .node(peer)
                .client()
                .call("chan_getChannelStates")
                .at("/0/channelAddress")
                .asText());
  }

  private List<String> tokens(int chainIndex, String... nodes) {
    Description.Chain chain = devnet.chains().get(chainIndex);
    try (Wallets wallets = Wallets.connect(chain.rpcUrl())) {
      return Stream.of(nodes)
          .map(
              node ->
                  chain
                      .testToken()
                      .denomination()
                      .number(wallets.balance(chain.token(), devnet.node(node).address())))
          .toList();
    }
  }

  private Result at(String node, Object... words) {
    return Result.at(devnet.node(node).home(), words);
  }
}
