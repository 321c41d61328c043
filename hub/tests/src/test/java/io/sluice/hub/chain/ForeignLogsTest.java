package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.FaultyProvider.Reply;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.chain.watcher.Watcher;
import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What others do on the ledger costs a watcher no more than reading its log. */
class ForeignLogsTest extends ChainFixture {
  private static final String LOGS = "eth_getLogs";
  private static final String BLOCK = "eth_getBlockByNumber";

  /** All but those for the head, which is asked for at each poll whatever happens. */
  private final AtomicInteger requests = new AtomicInteger();

  @Test
  void twoHundredDepositsCostAFewRequestsAndNoWrite() {
    try (Watcher watcher = watch()) {
      awaitCaughtUp(watcher);
      Optional<Cursor> stored = cursors().load().join();
      chain.pauseMining();
      Stream.generate(() -> ofStrangers().deposit(COIN, 1))
          .limit(200)
          .forEach(call -> chain.enqueue(peer, call));
      countRequests();

      for (int block = 0; block <= confirmations; block++) {
        chain.mine(1);
        awaitCaughtUp(watcher);
      }

      assertThat(chain.waitingTransactions()).isEmpty();
      assertThat(requests.get()).isLessThanOrEqualTo(15);
      assertThat(events).isEmpty();
      assertThat(cursors().load().join()).isEqualTo(stored);
    }
  }

  @Test
  void aBacklogOfEveryKindOfLogCostsAFewRequestsAndHidesNothingOfOurs() {
    List<TestChannel> disputed = Stream.generate(this::ofStrangers).limit(6).toList();
    send(disputed.stream().flatMap(one -> Stream.of(one.deposit(COIN, 9), disputeOf(one, 1))));
    chain.mine(confirmations);
    try (Watcher watcher = watch()) {
      awaitCaughtUp(watcher);
    }
    // Each of these names a half whose log is behind the cursor.
    send(disputed.stream().map(one -> disputeOf(one, 2)));
    chain.transact(peer, channel.deposit(COIN, 10));
    send(Stream.generate(this::ofStrangers).limit(6).flatMap(ForeignLogsTest::cooperativeLife));
    chain.advanceTime(TestChannel.TIMEOUT.plusMinutes(1));
    send(
        disputed.stream()
            .map(
                one ->
                    new LedgerCall.Settle(
                        one.params(), paid(one, 2).half(), one.bobHalf(), List.of(COIN))));
    chain.mine(confirmations + 10);
    countRequests();

    try (Watcher watcher = watch()) {
      awaitCaughtUp(watcher);
    }

    assertThat(requests.get()).isLessThanOrEqualTo(12);
    assertThat(events).containsExactly(channel.deposited(COIN, 10));
  }

  @Test
  void aLogIsReadTwiceHoweverManyConfirmationsItWaitsFor() {
    confirmations = 8;
    chain.mine(confirmations);
    try (Watcher watcher = watch()) {
      awaitCaughtUp(watcher);
      chain.transact(peer, reveal(newSecret()));
      for (int block = 0; block < confirmations; block++) {
        awaitCaughtUp(watcher);
        chain.mine(1);
      }
      awaitCaughtUp(watcher);
    }

    assertThat(provider.count(LOGS)).isEqualTo(2);
  }

  @Test
  void aStrangersLogThatIsLeftOutStillStopsTheCursor() {
    chain.transact(peer, ofStrangers().deposit(COIN, 1));
    long block = chain.head();
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(confirmations);
    provider.leaveOutLogs(log -> blockOf(log) == block);

    assertStuckUntilFaultsClear("left out log");
  }

  /** Its count is right, as another chain's may be. */
  @Test
  void strangersLogsFromADroppedBlockCannotStandInForOurs() {
    Runnable reorg = chain.fork();
    chain.transact(peer, ofStrangers().deposit(COIN, 1));
    JsonNode dropped = chain.rpc(LOGS, Map.of("fromBlock", "0x0"));
    reorg.run();
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(confirmations + 50);
    provider.on(
        LOGS,
        request -> request.width() > confirmations ? Reply.result(dropped) : request.passOn());

    assertStuckUntilFaultsClear("not on its chain");
  }

  @Test
  void aRecentDroppedBlockIsNoticedInTheMiddleOfAnAnswer() {
    chain.transact(peer, ofStrangers().deposit(COIN, 1));
    long block = chain.head();
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(confirmations + 2);
    provider.on(
        LOGS,
        request -> {
          JsonNode logs = request.realResult();
          logs.valueStream()
              .filter(log -> blockOf(log) == block)
              .forEach(log -> ((ObjectNode) log).put("blockHash", Bytes32.ZERO.toString()));
          return Reply.result(logs);
        });

    assertStuckUntilFaultsClear("not on its chain");
  }

  @Test
  void aReorgOfStrangersLogsHoldsNothingUpAndHidesNoDisputeOfOurs() {
    try (Watcher watcher = watch()) {
      awaitCaughtUp(watcher);
      Runnable reorg = chain.fork();
      chain.transact(peer, disputeOf(ofStrangers(), 1));
      chain.mine(confirmations + 1);
      awaitCaughtUp(watcher);

      reorg.run();
      chain.transact(peer, disputeOf(channel, 1));
      chain.advanceTime(Duration.ofMinutes(5));
      chain.mine(confirmations + 1);
      eventually()
          .until(
              () -> {
                assertThat(watcher.view(Gas.NONE).fresh()).isTrue();
                return !events.isEmpty();
              });

      assertThat(events).extracting(ChainEvent::channel).containsExactly(channel.id());
    }
  }

  private void assertStuckUntilFaultsClear(String alarm) {
    try (Watcher watcher = watch()) {
      awaitAlarm(watcher, alarm);
      assertThat(watcher.storedNumber()).isZero();
      provider.clearFaults();
      awaitCaughtUp(watcher);
    }
    assertThat(events).containsExactly(channel.deposited(COIN, 10));
  }

  private TestChannel ofStrangers() {
    return TestChannel.between(peer, PrivateKey.random(new SecureRandom()), chain.ledger);
  }

  private static SignedHalf paid(TestChannel channel, long version) {
    return channel.aliceHalf(version, COIN, version, 0);
  }

  private static LedgerCall disputeOf(TestChannel channel, long version) {
    return channel.dispute(paid(channel, version));
  }

  private static Stream<LedgerCall> cooperativeLife(TestChannel channel) {
    SignedHalf half = channel.aliceHalf(1, COIN, 0, 4);
    Withdrawal order =
        new Withdrawal(
            channel.alice().address(), COIN, Amount.ZERO, Amount.of(4), newAddress(), Amount.ZERO);
    return Stream.of(
        channel.deposit(COIN, 9),
        new LedgerCall.Withdraw(
            channel.params(), half, order, channel.alice().sign(channel.params().digestOf(order))),
        reveal(newSecret()),
        channel.close(half.half(), COIN));
  }

  /** Each has a block of its own. */
  private void send(Stream<LedgerCall> calls) {
    calls.forEach(call -> chain.transact(peer, call));
  }

  private void countRequests() {
    provider.onEverything(
        request -> {
          if (!(request.method().equals(BLOCK)
              && request.params().get(0).asText().equals("latest"))) {
            requests.incrementAndGet();
          }
          return request.passOn();
        });
  }

  private CursorTable cursors() {
    return new CursorTable(database, chain.ledger.chainId());
  }

  /** A watcher with no outbox beside it, which follows the test's channel alone. */
  private Watcher watch() {
    EthClient eth =
        new EthClient(
            List.of(provider.url()), chain.ledger.chainId(), Duration.ofMinutes(1), scheduler);
    Watcher watcher = new Watcher(config(provider.url()), eth, cursors(), scheduler);
    watcher.start(
        new ChainListener() {
          @Override
          public boolean follows(ChannelId id) {
            return id.equals(channel.id());
          }

          @Override
          public boolean wants(ChannelParams opened) {
            return false;
          }

          @Override
          public CompletableFuture<?> deliver(List<ChainEvent> confirmed) {
            return record(confirmed);
          }
        });
    return watcher;
  }

  private void awaitCaughtUp(Watcher watcher) {
    long target = chain.head() - confirmations;
    eventually().until(() -> watcher.storedNumber() == target && watcher.view(Gas.NONE).fresh());
    // The poll that stored it goes on to the unconfirmed blocks.
    awaitMoreRequests(BLOCK);
  }

  private void awaitAlarm(Watcher watcher, String words) {
    eventually()
        .untilAsserted(() -> assertThat(watcher.alarms()).anyMatch(alarm -> alarm.contains(words)));
  }

  private static long blockOf(JsonNode log) {
    return Long.decode(log.path("blockNumber").asText());
  }
}
