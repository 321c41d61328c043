package io.sluice.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Wallets;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.hub.home.ShiftedClock;
import io.sluice.hub.http.RpcClient;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Three hubs in a line, with Bob on a second chain, through the commands. */
@EnabledOnOs(OS.LINUX)
class NetworkIT {
  private static final Duration DISPUTE_TIMEOUT = Duration.ofHours(1);
  private static final List<String> NEIGHBOURS = List.of("hub", "third-hub");

  @TempDir Path scratch;
  private Description devnet;

  @AfterEach
  void down() {
    Devnet.in(scratch.resolve("devnet")).close();
  }

  @Test
  void paymentsCrossThreeHubsAndTwoChainsAndNobodyLosesWhenTheMiddleHubVanishes() throws Exception {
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
            120,
            "--dispute-timeout",
            DISPUTE_TIMEOUT.toSeconds())
        .text();
    devnet = Devnet.in(directory).description();
    assertThat(at("alice", "routes").text())
        .contains("to " + devnet.node("second-hub").address() + " for 0 TST + 1000 ppm");
    assertThat(at("second-hub", "settings", "--asset", "TST", "feePpm=0", "feeFlat=0.5 TST").text())
        .contains("feeFlat asset 0.5 TST", "feePpm asset 0")
        .doesNotContain("imbalancePpm");

    String invoice = at("bob", "invoice", "100 TST").text();
    at("alice", "pay", invoice).failedWith("100 TST on chain 31338", "--max-amount 100.7006 TST");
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

    await()
        .untilAsserted(
            () ->
                assertThat(at("second-hub", "earnings").text())
                    .contains("1 100.6 TST 100.1 TST 0.5 TST"));

    theMiddleHubIsKilledWithALockAndNeverRestarted(directory);
    at("alice", "close").text();
    at("bob", "close").text();

    assertThat(tokens(0, "alice", "hub", "second-hub", "third-hub"))
        .containsExactly("99808.6989", "100000.2111", "100001.5", "100189.59");
    assertThat(tokens(1, "third-hub", "bob")).containsExactly("99910.52051", "100089.47949");
  }

  /** The same fault in real time, with the lock at a peer behind the last hub. */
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
    killMiddleHubWithALockFor("bob", "third-hub", directory).join();
    at("alice", "close").text();
    at("bob", "close").text();
    assertThat(tokens(0, "alice", "hub", "second-hub", "third-hub", "bob"))
        .containsExactly("99899.6996999", "100000.1002001", "100000.1001", "100000.1", "100100");
  }

  private void theMiddleHubIsKilledWithALockAndNeverRestarted(Path directory) throws IOException {
    CompletableFuture<?> closing = killMiddleHubWithALockFor("third-hub", "second-hub", directory);

    // Alice pays her hub once that has seen the secret on chain.
    await()
        .until(
            () ->
                devnet
                        .node("alice")
                        .client()
                        .call("chan_getActiveTransfers", onlyChannelOf("alice"))
                        .isEmpty()
                    && NEIGHBOURS.stream()
                        .allMatch(
                            hub -> channelWithMiddleHub(hub).path("disputeDeadline").asLong() > 0));
    skip(DISPUTE_TIMEOUT.plusSeconds(10));
    closing.orTimeout(Launch.PATIENCE.toSeconds(), TimeUnit.SECONDS).join();
  }

  /**
   * Alice locks 100 TST for the payee, who gives out the secret only when the middle hub is dead.
   * Its neighbours then close by force, and the future completes when they are paid out.
   */
  private CompletableFuture<?> killMiddleHubWithALockFor(
      String payee, String payeesHub, Path directory) {
    Secret secret = new Secret(Bytes32.random(new SecureRandom()));
    RpcClient receiver = devnet.node(payee).client();
    ObjectNode channel =
        payee.equals(Devnet.BOB)
            ? onlyChannelOf(payee)
            : RpcClient.params()
                .set("channelAddress", channelWithMiddleHub(payee).get("channelAddress"));
    ObjectNode transfer =
        onlyChannelOf("alice")
            .put("type", "HashlockTransfer")
            .put("assetId", devnet.chain().token().toString())
            .put("amount", "100" + "0".repeat(18))
            .put(
                "recipient", devnet.node(payee).address() + "@" + devnet.node(payeesHub).address());
    transfer.putObject("details").put("lockHash", secret.hash().toString());
    devnet.node("alice").client().call("chan_createTransfer", transfer);
    JsonNode arrived =
        await()
            .until(
                () -> receiver.call("chan_getActiveTransfers", channel), locks -> !locks.isEmpty());

    Devnet.in(directory).killNode("second-hub");
    ObjectNode resolution = channel.put("transferId", arrived.at("/0/transferId").asText());
    resolution.putObject("details").put("preImage", secret.value().toString());
    receiver.call("chan_resolveTransfer", resolution);

    String dead = devnet.node("second-hub").address().toString();
    return CompletableFuture.allOf(
        NEIGHBOURS.stream()
            .map(
                hub ->
                    CompletableFuture.runAsync(
                        () -> at(hub, "close", dead, "--force").text(),
                        work -> new Thread(work).start()))
            .toArray(CompletableFuture[]::new));
  }

  private JsonNode channelWithMiddleHub(String hub) {
    return at(hub, "channels", devnet.node("second-hub").address(), "--json").json();
  }

  /** In one step. {@code devnet advance} takes a second for each of many. */
  private void skip(Duration time) throws IOException {
    for (Description.Chain chain : devnet.chains()) {
      new RpcClient(chain.rpcUrl(), "none")
          .call("evm_increaseTime", JsonNodeFactory.instance.arrayNode().add(time.toSeconds()));
    }
    ShiftedClock clock =
        new ShiftedClock(devnet.node("alice").home().resolve(ShiftedClock.LINK).toRealPath());
    clock.setShift(clock.shift().plus(time));
  }

  private static ConditionFactory await() {
    return Awaitility.await().atMost(Launch.PATIENCE).pollInterval(Duration.ofMillis(300));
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
