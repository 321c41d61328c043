package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sluice.hub.chain.FaultyProvider.Reply;
import io.sluice.hub.chain.gas.GasMeter;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.time.MovedTime;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** The node learns from the chain what its calls cost, a rollup's fees included. */
class ChainCostsTest extends ChainFixture {
  private static final String ESTIMATE = "eth_estimateGas";
  private static final String BROADCAST = "eth_sendRawTransaction";
  private static final String GAS_PRICE_ORACLE = "0x420000000000000000000000000000000000000f";
  private static final String ARB_GAS_INFO = "0x000000000000000000000000000000000000006c";
  private static final String NODE_INTERFACE = "0x00000000000000000000000000000000000000c8";

  /** In wei. A byte then costs as much as several thousand gas. */
  private static final long BYTE_PRICE = 10_000_000_000_000L;

  @Test
  void theTableIsCloseToWhatTheLedgersCallsTake() {
    chain.transact(peer, reveal(newSecret()));

    GasUse use = start().view().gas().use();

    assertThat(use.plain()).isEqualTo(21_000);
    assertThat(use.reveal(1)).isCloseTo(52_797, withinPercentage(5));
    assertThat(use.reveal(100)).isCloseTo(2_630_627, withinPercentage(5));
    assertThat(use.startDispute()).isCloseTo(176_776, withinPercentage(10));
    assertThat(use.answerDispute()).isCloseTo(101_505, withinPercentage(15));
    // This chain is at Cancun, where a lock pays for its 84 bytes and has no floor.
    assertThat(use.perLock()).isBetween(1_500L, 2_200L);
    assertThat(use.payout()).isBetween(101_782L, 150_000L);
    assertThat(use.withdrawal()).isBetween(113_614L, 170_000L);
    assertThat(use.deposit()).isBetween(45_894L + 101_580, 220_000L);
  }

  @Test
  void aForkThatMakesCallsDearerIsNoticedWithinAnHourOnFewRequests() {
    becomeOpStack();
    MovedTime time = new MovedTime();
    Scheduler moved = new Scheduler(new ChainTime(chain.clock(), time));
    try (EthClient eth =
        new EthClient(
            List.of(provider.url()), chain.ledger.chainId(), Duration.ofMinutes(1), moved)) {
      GasMeter meter = new GasMeter(eth, chain.ledger, moved);
      Block head = eth.head();
      GasUse before = meter.read(head, false).execution();
      provider.on(
          ESTIMATE,
          request -> Reply.result(TestChain.hex(4 * Long.decode(request.realResult().asText()))));
      int requests = countRequests();

      for (int minute = 0; minute < 60; minute++) {
        time.advance(Duration.ofMinutes(1));
        eth.switchProvider(); // Or its cache would hide requests, as the head stands still.
        meter.read(head, false);
      }

      assertThat(meter.read(head, false).execution().reserve())
          .isCloseTo(4 * before.reserve(), withinPercentage(2));
      assertThat(24 * (countRequests() - requests)).isBetween(24, 499);
    }
  }

  @Test
  void theOpStacksFeesCountInPricesTheReserveAndWhatTheAccountCanAfford() {
    BigInteger enoughForGasAlone = BigInteger.TEN.pow(15);
    becomeOpStack();
    chain.setBalance(key.address(), enoughForGasAlone);
    chain.mine(1);
    Chain node = start();

    Gas gas = node.view().gas();
    long operatorFee = 36 * BYTE_PRICE;
    assertThat(gas.revealPrice().units().longValueExact())
        .isBetween(operatorFee + 150 * BYTE_PRICE, operatorFee + 250 * BYTE_PRICE);
    assertThat(gas.priceOf(gas.use().reserve()).units().longValueExact())
        .isGreaterThan(32 * 32 * BYTE_PRICE);
    assertRefused(node.send("send", COIN, Amount.of(1), newAddress())::join, Reason.NO_GAS, "gas");
    CompletableFuture<Bytes32> claim = node.submit("reveal", reveal(newSecret()), null);
    awaitMoreRequests("eth_getBalance");
    assertThat(provider.count(BROADCAST)).isZero();

    chain.setBalance(key.address(), enoughForGasAlone.multiply(BigInteger.TEN));
    mined(claim);
  }

  @Test
  void onArbitrumATransactionGetsMoreGasWhenItsL1PartOutgrowsItsLimit() {
    AtomicLong l1Gas = new AtomicLong(100_000);
    becomeArbitrum(l1Gas);
    provider.on(
        BROADCAST,
        request -> {
          l1Gas.set(3_000_000);
          return request.transaction().gasLimit() < l1Gas.get() + 21_000
              ? Reply.error(-32000, "intrinsic gas too low")
              : request.passOn();
        });
    Chain node = start();
    // The L1 part counts once, by today's price of a byte.
    assertThat(node.view().gas().revealPrice().units().longValueExact())
        .isBetween(150 * BYTE_PRICE, 200 * BYTE_PRICE);

    mined(node.send("send", COIN, Amount.of(1), newAddress()));

    assertThat(chain.nonce(key.address())).isEqualTo(1);
  }

  @Test
  void untilItsCostsAreKnownTheNodeSignsNothingButStillSendsWhatProtectsFunds() {
    String self = key.address().toString();
    provider.on(
        ESTIMATE,
        request ->
            request.params().at("/0/from").asText().equals(self)
                ? request.passOn()
                : Reply.error(3, "execution reverted"));
    Chain node = connect(config(provider.url()));
    node.watch(this::record);
    awaitAlarm(node, "cannot learn what gas");

    mined(node.submit("reveal", reveal(newSecret()), null));
    assertThat(node.view().fresh()).isFalse();

    provider.clearFaults();
    eventually().until(() -> node.view().fresh() && node.status().alarms().isEmpty());
  }

  @Test
  void aClaimThatWouldTakeMoreGasThanItIsWorthIsNotSent() {
    Chain node = start();
    provider.on(ESTIMATE, request -> Reply.result(TestChain.hex(5_000_000)));

    assertRefused(
        () -> mined(node.claim("claim", COIN, peer.address(), peer.address(), 100_000L)),
        Reason.TRANSACTION_FAILED,
        "not worth");

    assertThat(provider.count(BROADCAST)).isZero();
  }

  /** An oracle that answers any call with its length times {@link #BYTE_PRICE}. */
  private void becomeOpStack() {
    chain.rpc("anvil_setCode", GAS_PRICE_ORACLE, "0x3665%012x025f5260205ff3".formatted(BYTE_PRICE));
    chain.mine(1);
  }

  private void becomeArbitrum(AtomicLong l1Gas) {
    chain.rpc("anvil_setCode", ARB_GAS_INFO, "0xfe");
    chain.mine(1);
    provider.on(
        ESTIMATE,
        request ->
            Reply.result(TestChain.hex(l1Gas.get() + Long.decode(request.realResult().asText()))));
    provider.on(
        "eth_call",
        request -> {
          String to = request.params().at("/0/to").asText();
          if (to.equalsIgnoreCase(ARB_GAS_INFO)) {
            return Reply.result("0x%064x%064x".formatted(140 * BYTE_PRICE, BYTE_PRICE));
          }
          if (!to.equalsIgnoreCase(NODE_INTERFACE)) {
            return request.passOn();
          }
          // The words are the target, a flag, the data's offset and its length.
          String words = request.params().at("/0/data").asText().substring(10);
          int length = Integer.parseInt(words.substring(248, 256), 16);
          Map<String, String> call =
              Map.of(
                  "from", request.params().at("/0/from").asText(),
                  "to", "0x" + words.substring(24, 64),
                  "data", "0x" + words.substring(256, 256 + 2 * length));
          long gas = Long.decode(chain.rpc(ESTIMATE, call).asText());
          return Reply.result("0x%064x%064x".formatted(gas + l1Gas.get(), l1Gas.get()));
        });
  }

  private int countRequests() {
    return provider.count(ESTIMATE) + provider.count("eth_call") + provider.count("eth_getCode");
  }
}
