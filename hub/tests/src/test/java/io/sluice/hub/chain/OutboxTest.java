package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.FaultyProvider.Reply;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Each call is mined once, whatever happens to the node, the provider or the chain. */
class OutboxTest extends ChainFixture {
  private static final String BROADCAST = "eth_sendRawTransaction";

  private final Address recipient = newAddress();

  @Test
  void sendsCoinAndTokensAndARepeatedKeyPaysNothingMore() {
    chain.mint(key.address(), 100);
    Chain node = start();

    CompletableFuture<Bytes32> coin = send(node, "coin");
    assertThat(send(node, "coin")).isSameAs(coin);
    mined(coin);
    mined(node.send("token", chain.token, Amount.of(40), recipient));
    kill(node);

    assertThat(send(start(), "coin").join()).isEqualTo(coin.join());
    assertThat(chain.balance(COIN, recipient)).isEqualTo(1);
    assertThat(chain.balance(chain.token, recipient)).isEqualTo(40);
  }

  @Test
  void refusesWhatItCannotAffordOrWouldLoseAndSendsNothing() {
    chain.mint(key.address(), 100);
    Chain node = start();
    Amount nearlyAll = TestChain.INITIAL_BALANCE.minus(Amount.of(1_000_000));
    TestChannel elsewhere =
        TestChannel.between(key, peer, new LedgerId(1, chain.ledger.contract()));

    assertRefused(
        node.send("a", COIN, Amount.MAX, recipient)::join, Reason.INSUFFICIENT_FUNDS, "wei");
    assertRefused(
        node.submit("b", channel.deposit(chain.token, 101), null)::join,
        Reason.INSUFFICIENT_FUNDS,
        "needed, 100 base units of");
    assertRefused(
        node.submit(
                "c", new LedgerCall.Deposit(channel.params(), key.address(), COIN, nearlyAll), null)
            ::join,
        Reason.NO_GAS,
        "in reserve");
    assertRefused(
        node.send("d", COIN, Amount.of(1), Address.ZERO)::join,
        Reason.TRANSACTION_FAILED,
        "would be lost");
    assertRefused(
        node.send("e", chain.token, Amount.of(1), chain.ledger.contract())::join,
        Reason.TRANSACTION_FAILED,
        "would be lost");
    assertRefused(
        node.submit("f", elsewhere.deposit(COIN, 1), null)::join,
        Reason.UNKNOWN_CHAIN,
        "another ledger");

    assertThat(provider.count(BROADCAST)).isZero();
  }

  @Test
  void twentyCallsAtOnceTakeConsecutiveNoncesThoughTheFifthBroadcastFails() {
    AtomicInteger refusals = new AtomicInteger();
    provider.on(
        BROADCAST,
        request ->
            request.transaction().nonce() == 4 && refusals.incrementAndGet() <= 4
                ? Reply.error(-32000, "internal error")
                : request.passOn());
    Chain node = start();

    List<CompletableFuture<Bytes32>> sends =
        IntStream.range(0, 20).parallel().mapToObj(i -> send(node, "send " + i)).toList();

    assertThat(sends.stream().map(this::mined).map(this::nonceOf))
        .containsExactlyInAnyOrderElementsOf(LongStream.range(0, 20).boxed().toList());
    assertThat(refusals).hasValueGreaterThan(4);
    assertThat(chain.balance(COIN, recipient)).isEqualTo(20);
  }

  @Test
  void aDepositThatWasBroadcastBeforeACrashIsMinedOnce() {
    Chain node = start();
    chain.pauseMining();
    CompletableFuture<Bytes32> interrupted =
        node.submit("deposit", channel.deposit(COIN, 10), null);
    JsonNode waiting = awaitWaiting();
    kill(node);
    assertRefused(interrupted::join, Reason.SHUTTING_DOWN, "resumes");

    int broadcasts = provider.count(BROADCAST);
    Chain restarted = start();
    eventually().until(() -> provider.count(BROADCAST) > broadcasts);
    Bytes32 hash = mined(restarted.submit("deposit", channel.deposit(COIN, 10), null));
    confirm(restarted);

    assertThat(hash).hasToString(waiting.path("hash").asText());
    assertThat(events).containsExactly(channel.deposited(COIN, 10));
    assertThat(chain.nonce(key.address())).isEqualTo(1);
  }

  @Test
  void aTransactionThatNeverLeftBeforeACrashGoesOutUnasked() {
    Chain node = start();
    provider.on(BROADCAST, request -> Reply.error(-32000, "pool is full"));
    CompletableFuture<Bytes32> unsent = send(node, "send");
    awaitAlarm(node, "nonce 0 cannot be broadcast");
    kill(node);
    assertThat(unsent).isCompletedExceptionally();
    provider.clearFaults();

    Chain restarted = connect(config(provider.url()));
    mineUntil(() -> restarted.status().pendingTransactions() == 0);

    assertThat(chain.balance(COIN, recipient)).isEqualTo(1);
  }

  @Test
  void nothingIsBroadcastWithoutTheDatabase() {
    Chain node = start();
    provider.on(
        "eth_estimateGas",
        request -> {
          database.close();
          return request.passOn();
        });

    CompletableFuture<Bytes32> send = send(node, "send");
    eventually().until(() -> !node.status().alarms().isEmpty());
    node.close();

    assertThat(send).isCompletedExceptionally();
    assertThat(provider.count(BROADCAST)).isZero();
  }

  @Test
  void aTransactionThatAReorgDropsIsSentAgain() {
    Chain node = start();
    Runnable reorg = chain.fork();
    CompletableFuture<Bytes32> send = send(node, "send");
    eventually().until(() -> chain.nonce(key.address()) == 1);
    awaitMoreRequests("eth_getBalance");
    assertThat(send).isNotDone();

    reorg.run();
    mined(send);

    assertThat(chain.balance(COIN, recipient)).isEqualTo(1);
  }

  @Test
  void aMissingReceiptNeverMakesASendGoOutTwice() {
    Chain node = start();
    provider.on("eth_getTransactionReceipt", request -> Reply.result(null));
    CompletableFuture<Bytes32> send = send(node, "send");
    mineUntil(() -> node.status().alarms().toString().contains("has no receipt"));
    assertThat(send).isNotDone();

    provider.clearFaults();
    mined(send);

    assertThat(chain.balance(COIN, recipient)).isEqualTo(1);
  }

  @Test
  void aProviderThatIsBehindMakesNoNonceBeUsedAgain() {
    spare.freeze();
    Chain node = connect(config(provider.url(), spare.url()));
    mined(send(node, "first"));
    provider.goDown();

    assertRefused(
        send(node, "second")::join, Reason.CHAIN_UNREACHABLE, "lacks a confirmed transaction");
    assertThat(spare.count(BROADCAST)).isZero();
  }

  @Test
  void aCallWhoseNonceWasUsedElsewhereTakesAnother() {
    Chain node = start();
    provider.on(BROADCAST, request -> Reply.result(Bytes32.ZERO.toString()));
    CompletableFuture<Bytes32> send = send(node, "send");
    eventually().until(() -> provider.count(BROADCAST) > 0);
    chain.transact(key, reveal(newSecret()));
    provider.clearFaults();

    assertThat(nonceOf(mined(send))).isEqualTo(1);
    assertThat(chain.balance(COIN, recipient)).isEqualTo(1);
  }

  @Test
  void aFalseNonceStrandsNoClaimAndBurnsNoGas() {
    provider.on("eth_getTransactionCount", request -> Reply.result("0x3e8"));
    Chain node = start();
    CompletableFuture<Bytes32> claim = node.submit("reveal", reveal(newSecret()), null);
    eventually().until(() -> provider.count(BROADCAST) > 0);
    provider.clearFaults();

    assertThat(nonceOf(mined(claim))).isZero();
    awaitAlarm(node, "nonce 1000 is far ahead");
    assertThat(chain.nonce(key.address())).isEqualTo(1);
  }

  @Test
  void aCallThatRevertsOnChainFailsByNameAndHoldsUpNoOther() {
    BigInteger before = chain.balance(COIN, key.address());
    Chain node = start();
    provider.on(BROADCAST, request -> Reply.result(Bytes32.ZERO.toString()));
    CompletableFuture<Bytes32> deposit = node.submit("deposit", channel.deposit(COIN, 1), null);
    CompletableFuture<Bytes32> send = send(node, "send");
    eventually().until(() -> provider.count(BROADCAST) > 0);
    chain.transact(peer, channel.dispute(SignedHalf.empty(key.address())));
    provider.clearFaults();

    assertRefused(
        () -> mined(deposit),
        Reason.TRANSACTION_FAILED,
        "reverted; the call would revert with NotOpen");
    assertThat(nonceOf(mined(send))).isEqualTo(1);
    assertThat(assertBookedSince(before)).contains("deposit (failed)", "send");
  }

  @Test
  void tokenDepositsAtOnceAreEachApprovedAndLeaveNoAllowance() {
    chain.mint(key.address(), 100);
    Chain node = start();

    LongStream.of(10, 20, 30)
        .mapToObj(
            units -> node.submit("deposit " + units, channel.deposit(chain.token, units), null))
        .toList()
        .forEach(this::mined);
    confirm(node);

    assertThat(events).hasSize(3).endsWith(channel.deposited(chain.token, 60));
    try (EthClient eth = EthClient.discover(chain.url(), Duration.ofMinutes(1), scheduler)) {
      assertThat(
              new TokenContracts(eth)
                  .allowance(chain.token, key.address(), chain.ledger.contract(), eth.head()))
          .isZero();
    }
  }

  private CompletableFuture<Bytes32> send(Chain node, String name) {
    return node.send(name, COIN, Amount.of(1), recipient);
  }

  private JsonNode awaitWaiting() {
    return eventually().until(chain::waitingTransactions, all -> !all.isEmpty()).get(0);
  }

  private long nonceOf(Bytes32 transaction) {
    return Long.decode(
        chain.rpc("eth_getTransactionByHash", transaction.toString()).path("nonce").asText());
  }
}
