package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.ledger.LedgerCalls;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.config.PolicyConfig;
import io.sluice.hub.devnet.Anvil;
import io.sluice.protocol.chain.LedgerCall;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole nodes with the default times and {@code poll-interval}, which poll as duties require. */
@InProcess
class IdleRequestsTest extends NetworkFixture {
  private static final Duration DAY = Duration.ofDays(1);
  private static final Duration SLOT = Duration.ofSeconds(12);

  /**
   * A stranger writes to the ledger every 12 seconds, the hub watches a deposit address, and the
   * operator's tools keep reading.
   */
  @ParameterizedTest
  @CsvSource({"1, 12", "6, safe", "48, finalized"})
  void anIdleHubMakesUnderTenThousandRequestsADay(int blocksPerSlot, String finality)
      throws Exception {
    // Half an hour holds one full poll, and 80 minutes a measurement of gas too.
    Duration span = Duration.ofMinutes(SOAK ? 80 : 30);
    network.deployDepositFactory();
    TestNode hub = network.hub();
    TestNode peer = network.peer();
    String channel = peer.open(hub, 1_000, 0);
    // Until its first search for channels has ended, each start of a node makes extra polls.
    network.advance(Network.TIMING.minDisputeTimeout().plusMinutes(1));
    hub.set(Map.of("coinPrice", "1000000"));
    peer.call("chan_getDepositAddress", "channelAddress", channel, "assetId", network.token);
    peer.stop();
    hub.stop();
    network.miner.pause();
    network.ask("anvil_mine", "0x50", "0x0");

    try (CountingProvider provider = new CountingProvider(network.chain.rpcUrls().get(0))) {
      withDefaultTimes(hub, provider.url(), Finality.parse(finality)).start();
      idle(hub, Duration.ofMinutes(2), blocksPerSlot);
      provider.take();

      Duration measured = idle(hub, span, blocksPerSlot);

      Map<String, Long> daily = provider.take();
      daily.replaceAll((method, count) -> count * DAY.toMillis() / measured.toMillis());
      long total = daily.values().stream().mapToLong(Long::longValue).sum();
      System.out.printf("%d blocks in 12 s: %d requests a day, %s%n", blocksPerSlot, total, daily);
      assertThat(total).as("%s", daily).isLessThanOrEqualTo(10_000);
      assertThat(hub.alarms()).isEmpty();
      hub.stop();
    }
  }

  /** The payer gives up after 31 s, long before the hub's next idle poll. */
  @Test
  void aPaymentStraightAfterADepositMakesAnIdleHubLook() {
    URI url = network.chain.rpcUrls().get(0);
    TestNode hub =
        withDefaultTimes(network.stopped(true, PolicyConfig.DEFAULT), url, Finality.depth(1));
    TestNode peer =
        withDefaultTimes(network.stopped(false, PolicyConfig.DEFAULT), url, Finality.depth(1));
    peer.start().connect(hub.start());
    String channel =
        peer.call("chan_setup", "counterpartyIdentifier", hub.address)
            .get("channelAddress")
            .asText();

    peer.deposit(channel, network.token, 1_000).join();

    NodeCalls.succeeded(peer.payDirectly(channel, 400));
  }

  private TestNode withDefaultTimes(TestNode node, URI url, Finality finality) {
    ChainConfig usual =
        ChainConfig.withDefaults(network.chain.ledger(), List.of(url), 0, network.chain.assets());
    ChainConfig chain =
        new ChainConfig(
            usual.ledger(),
            usual.rpcUrls(),
            usual.startBlock(),
            finality,
            usual.pollInterval(),
            usual.timing(),
            usual.disputeTimeout(),
            usual.lockTime(),
            usual.assets());
    return node.configured(
        old ->
            NodeConfig.withDefaults(
                old.hub(),
                old.wireListen(),
                old.apiListen(),
                old.clusterListen(),
                old.payout(),
                old.policy(),
                List.of(chain)));
  }

  /**
   * Moves time in steps that skip no poll and no minute's timer. Gives the time that the node saw
   * pass.
   */
  private Duration idle(TestNode node, Duration span, int blocksPerSlot) throws Exception {
    Instant began = network.clock.instant();
    Duration passed = Duration.ZERO;
    for (long slots = 0; passed.compareTo(span) < 0; ) {
      Duration pause = Collections.min(List.of(untilNextPoll(), SLOT));
      passed = passed.plus(pause);
      for (; slots < passed.dividedBy(SLOT); slots++) {
        mineSlot(blocksPerSlot);
      }
      network.time.advance(pause);
      JsonNode chain = node.call("node_info").at("/chains/0");
      assertThat(chain.get("fresh").asBoolean()).as("after %s", passed).isTrue();
      if (pause.compareTo(SLOT) < 0) {
        assertThat(node.metrics(true).statusCode()).isEqualTo(200);
      }
    }
    untilNextPoll();
    return Duration.between(began, network.clock.instant());
  }

  private Duration untilNextPoll() {
    return Network.eventually()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(3))
        .until(network.time::untilAPauseEnds, Optional::isPresent)
        .orElseThrow();
  }

  private void mineSlot(int blocks) {
    network.ask("evm_increaseTime", SLOT.toSeconds());
    network.ask(
        "eth_sendTransaction",
        Map.of(
            "from", Anvil.devKey(1).address().toString(),
            "to", network.chain.ledger().contract().toString(),
            "gas", "0x30000",
            "data",
                LedgerCalls.encode(new LedgerCall.RevealSecrets(List.of(newSecret()))).toString()));
    network.ask("anvil_mine", "0x" + Integer.toHexString(blocks), "0x0");
  }
}
