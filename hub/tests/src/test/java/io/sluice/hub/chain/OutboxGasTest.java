package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.FaultyProvider.Reply;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.transaction.Transaction;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Claims meet their deadlines through an empty account, a dear market and a stuck nonce. */
class OutboxGasTest extends ChainFixture {
  private static final String BROADCAST = "eth_sendRawTransaction";

  private final List<Transaction> offered = new CopyOnWriteArrayList<>();

  @Test
  void anAnswerWaitsForGasUnderAnAlarmAndLandsOnceTheAccountIsRefilled() {
    chain.setBalance(key.address(), BigInteger.ZERO);
    Chain node = start();
    chain.transact(peer, channel.dispute(channel.aliceHalf(1, COIN, 1, 0)));
    confirm(node);
    Instant deadline = ((ChainEvent.Disputed) events.get(0)).deadline();
    SignedHalf newest = channel.aliceHalf(2, COIN, 2, 0);

    int estimates = provider.count("eth_estimateGas");
    CompletableFuture<Bytes32> answer = node.submit("answer", channel.dispute(newest), deadline);
    eventually().until(() -> provider.count("eth_estimateGas") > estimates);
    chain.advanceTime(TestChannel.TIMEOUT.dividedBy(2));
    confirm(node);
    awaitAlarm(node, "no gas: send at least");
    assertThat(node.view().hasGas()).isFalse();
    assertThat(answer).isNotDone();

    chain.transact(
        peer, TokenContracts.transfer(COIN, new Amount(BigInteger.TEN.pow(18)), key.address()));
    mined(answer);
    confirm(node);

    assertThat(events)
        .endsWith(
            new ChainEvent.Disputed(channel.id(), deadline, newest.half(), channel.bobHalf()));
    eventually().until(() -> node.view().hasGas() && node.status().alarms().isEmpty());
  }

  @Test
  void theTipRisesAsTheDeadlineNears() {
    Chain node = start();
    provider.on("eth_maxPriorityFeePerGas", request -> Reply.result("0x3b9aca00"));
    chain.mine(1);
    dropSilently(transaction -> true);
    Instant deadline = chain.now().plus(INCLUSION.multipliedBy(5));
    CompletableFuture<Bytes32> claim = node.submit("reveal", reveal(newSecret()), deadline);
    awaitTip(1);

    chain.advanceTime(INCLUSION.multipliedBy(3).dividedBy(2));
    awaitTip(2);
    chain.advanceTime(INCLUSION.multipliedBy(2));
    awaitTip(4);
    chain.advanceTime(INCLUSION);
    awaitTip(8);
    awaitAlarm(node, "reveal is not mined, and its deadline is");
    provider.clearFaults();
    mined(claim);

    assertThat(offered).allMatch(transaction -> transaction.nonce() == 0);
    assertThat(offered.get(0).fees().tip()).isEqualTo(1_000_000_000L);
  }

  @Test
  void aTransactionIsRepricedWhenTheBaseFeeOvertakesIt() {
    provider.on("eth_maxPriorityFeePerGas", request -> Reply.error(-32601, "method not found"));
    Chain node = start();
    chain.pauseMining();
    CompletableFuture<Bytes32> claim = node.submit("reveal", reveal(newSecret()), null);
    eventually().until(() -> !chain.waitingTransactions().isEmpty());

    eventually()
        .until(
            () -> {
              chain.rpc("anvil_setNextBlockBaseFeePerGas", TestChain.hex(500_000_000_000L));
              chain.mine(1);
              return claim.isDone();
            });

    assertThat(claim).isCompleted();
    assertThat(chain.nonce(key.address())).isEqualTo(1);
  }

  @Test
  void aStuckSendIsCancelledToLetADeadlineThrough() {
    BigInteger before = chain.balance(COIN, key.address());
    Address censored = newAddress();
    Chain node = start();
    dropSilently(transaction -> censored.equals(transaction.call().target()));
    CompletableFuture<Bytes32> send = node.send("send", COIN, Amount.of(1), censored);
    eventually().until(() -> !offered.isEmpty());
    CompletableFuture<Bytes32> claim =
        node.submit("reveal", reveal(newSecret()), chain.now().plus(Duration.ofDays(300)));

    eventually()
        .until(
            () -> {
              chain.advanceTime(INCLUSION.dividedBy(8));
              return claim.isDone();
            });

    assertThat(claim).isCompleted();
    assertRefused(() -> mined(send), Reason.TRANSACTION_FAILED, "was cancelled");
    assertThat(chain.balance(COIN, censored)).isZero();
    assertThat(assertBookedSince(before)).contains("cancellation");
  }

  @Test
  void aProviderThatSwallowsTransactionsIsPassedOver() {
    Chain node = startWithSpare();
    dropSilently(transaction -> true);
    CompletableFuture<Bytes32> claim = node.submit("reveal", reveal(newSecret()), null);
    eventually().until(() -> !offered.isEmpty());

    eventually()
        .until(
            () -> {
              chain.advanceTime(Duration.ofMinutes(1));
              return claim.isDone();
            });

    assertThat(claim).isCompleted();
  }

  /** The provider says that it took these, and passes them to nobody. */
  private void dropSilently(Predicate<Transaction> which) {
    provider.on(
        BROADCAST,
        request -> {
          offered.add(request.transaction());
          return which.test(request.transaction())
              ? Reply.result(Bytes32.ZERO.toString())
              : request.passOn();
        });
  }

  private void awaitTip(long gwei) {
    eventually()
        .untilAsserted(
            () ->
                assertThat(offered)
                    .anyMatch(
                        transaction ->
                            transaction.fees().tip().longValueExact() >= gwei * 1_000_000_000L));
  }
}
