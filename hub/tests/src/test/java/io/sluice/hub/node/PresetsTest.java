package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.ChainProxy;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.ChainPreset;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.protocol.value.Address;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Nodes with a preset's own settings, behind a proxy that gives anvil that chain's habits. */
@Execution(ExecutionMode.CONCURRENT)
class PresetsTest {
  private static final long USDC = 1_000_000;

  /** Far fewer than a real node keeps, so that a tag can lag past them within a few blocks. */
  private static final int STATES_KEPT = 24;

  private static final int BLOCKS_A_STEP = 8;

  /**
   * How a chain differs from anvil.
   *
   * @param blockSeconds zero where several blocks share a timestamp
   * @param offset how far the RPC's block numbers are from those that a contract sees
   * @param busy the error with which its providers ask for another try
   */
  private record Habits(
      int blockSeconds, int safeLag, int finalizedLag, long offset, int code, String busy) {
    static Habits of(ChainPreset preset) {
      return switch (preset) {
        case ETHEREUM, SEPOLIA ->
            new Habits(12, 8, 16, 0, -32_000, "transaction indexing is in progress");
        case BASE, BASE_SEPOLIA -> new Habits(2, 16, 600, 0, -32_016, "over rate limit");
        case OPTIMISM -> new Habits(2, 32, 600, 0, -32_011, "no backends available for method");
        case ARBITRUM -> new Habits(0, 32, 600, 300_000_000, 429, "Too Many Requests");
        case POLYGON ->
            new Habits(2, 2, 2, 0, -32_090, "Too many requests, reason: call rate limit exhausted");
      };
    }
  }

  private final Set<String> failOnce = ConcurrentHashMap.newKeySet();
  private Habits habits;
  private Network network;
  private ChainProxy provider;

  @AfterEach
  void stop() {
    network.close();
    provider.close();
  }

  @ParameterizedTest
  @EnumSource
  void usdcIsDepositedPaidThroughAHubAndPaidOutAfterADispute(
      ChainPreset preset, @TempDir Path directory) throws IOException {
    ChainConfig chain = startChain(preset, "USDC", directory);
    TestNode hub = start(true, chain);
    TestNode alice = start(false, chain);
    TestNode bob = start(false, chain);
    List<TestNode> nodes = List.of(hub, alice, bob);
    mineUntil(() -> nodes.stream().allMatch(PresetsTest::isFresh));
    String paying = open(alice, hub);
    String paid = open(bob, hub);

    failOnce.addAll(
        List.of(
            "eth_estimateGas",
            "eth_sendRawTransaction",
            "eth_getTransactionReceipt",
            "eth_getLogs"));
    List<?> deposits =
        List.of(
            alice.deposit(paying, network.token, 100 * USDC),
            hub.deposit(paid, network.token, 50 * USDC));
    mineUntil(
        () -> holds(alice, paying) && holds(hub, paying) && holds(hub, paid) && holds(bob, paid));
    assertThat(failOnce).as("errors left after %s", deposits).isEmpty();

    Network.eventually().until(() -> nodes.stream().allMatch(PresetsTest::isFresh));
    alice.pay(bob, 10 * USDC);
    long cost = 10 * USDC + USDC / 100;
    alice.awaitBalances(paying, 100 * USDC - cost, cost);
    bob.awaitBalances(paid, 10 * USDC, 40 * USDC);
    bob.stop();

    long sentByHub = network.transactionsOf(hub.address);
    alice.dispute(paying);
    mineUntil(() -> deadlineOf(alice, paying) > 0 && deadlineOf(hub, paying) > 0);
    Duration left =
        Duration.between(network.clock.instant(), Instant.ofEpochSecond(deadlineOf(hub, paying)));
    assertThat(left).isGreaterThan(Duration.ofDays(1));
    network.advanceClock(left);
    mineUntil(() -> alice.status(paying).equals("closed") && hub.status(paying).equals("closed"));

    alice.awaitGain(-cost);
    hub.awaitGain(cost - 50 * USDC);
    assertThat(network.transactionsOf(hub.address)).as("no second payout").isEqualTo(sentByHub);
  }

  @Test
  void commandsNamePolygonsCoinItsExplorerAndATokenWithAnOddSymbol(@TempDir Path directory)
      throws IOException {
    ChainConfig chain = startChain(ChainPreset.POLYGON, "USD₮0", directory);
    TestNode peer = start(false, chain);
    network.setCoins(peer.address, BigInteger.ZERO);
    mineUntil(() -> isFresh(peer) && !peer.call("node_info").at("/chains/0/hasGas").asBoolean());

    assertThat(peer.command("wallet")).contains("1000 USD₮0", "0 POL");
    assertThat(peer.command("wallet", "send", new Address(1, 2, 3).toString(), "1", "usdt0"))
        .contains(" POL more")
        .doesNotContain("ETH");
    assertThat(peer.command("settings", "--chain", "polygon")).contains("https://polygonscan.com");
  }

  private ChainConfig startChain(ChainPreset preset, String symbol, Path directory)
      throws IOException {
    habits = Habits.of(preset);
    network = new Network(directory, true, preset.chainId());
    provider =
        new ChainProxy(network.chain.rpcUrls().get(0))
            .offsetNumbers(habits.offset())
            .lagTags(habits.safeLag(), habits.finalizedLag())
            .keepStates(STATES_KEPT)
            .override((method, params) -> answer(symbol, method, params));
    AssetConfig real = preset.usdc();
    AssetConfig usdc =
        new AssetConfig(network.token, symbol, real.decimals(), real.fee())
            .withCoinPrice(real.coinPrice());
    return ChainConfig.withDefaults(
        network.chain.ledger(),
        List.of(provider.url()),
        habits.offset() + 1,
        List.of(preset.coin(), usdc));
  }

  private Optional<ObjectNode> answer(String symbol, String method, ArrayNode params) {
    return failOnce.remove(method)
        ? Optional.of(ChainProxy.error(habits.code(), habits.busy()))
        : TokenLabels.answer(symbol, params);
  }

  private TestNode start(boolean hub, ChainConfig chain) {
    return network
        .stopped(hub, PolicyConfig.DEFAULT)
        .configured(
            old ->
                NodeConfig.withDefaults(
                        hub,
                        old.wireListen(),
                        old.apiListen(),
                        old.clusterListen(),
                        null,
                        old.policy(),
                        List.of(chain))
                    .withBackup(old.backup()))
        .start();
  }

  /**
   * Each step moves the clock far enough for a node to poll. The steps slow down, so that on a busy
   * machine a node still gets to read a block's state before the proxy forgets it.
   */
  private void mineUntil(Callable<Boolean> done) {
    Network.eventually()
        .pollInterval((count, last) -> Duration.ofMillis(60 + 10L * count))
        .until(
            () -> {
              if (done.call()) {
                return true;
              }
              network.ask("anvil_mine", BLOCKS_A_STEP, habits.blockSeconds());
              network.time.advance(
                  Duration.ofSeconds(BLOCKS_A_STEP * (long) habits.blockSeconds()));
              network.advanceClock(Duration.ofSeconds(10));
              return false;
            });
  }

  private static String open(TestNode peer, TestNode hub) {
    peer.connect(hub);
    return peer.call("chan_setup", "counterpartyIdentifier", hub.address)
        .get("channelAddress")
        .asText();
  }

  private static boolean isFresh(TestNode node) {
    return node.call("node_info").at("/chains/0/fresh").asBoolean();
  }

  private static boolean holds(TestNode node, String channel) {
    return node.channel(channel)
            .at("/balances/1/amount")
            .valueStream()
            .mapToLong(JsonNode::asLong)
            .sum()
        > 0;
  }

  private static long deadlineOf(TestNode node, String channel) {
    return node.channel(channel).path("disputeDeadline").asLong();
  }
}
