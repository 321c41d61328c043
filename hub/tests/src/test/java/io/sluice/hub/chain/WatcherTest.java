package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What counts as having happened, through reorgs, crashes and a listener that fails. */
class WatcherTest extends ChainFixture {
  @Test
  void aDepositCountsOnlyOnceConfirmedAndASecretAtOnce() {
    Chain node = start();
    chain.transact(peer, channel.deposit(COIN, 10));
    confirm(node);
    Secret secret = newSecret();

    chain.transact(peer, channel.deposit(COIN, 5));
    chain.transact(peer, reveal(secret));

    eventually().until(() -> node.revealedSecret(secret.hash()).equals(Optional.of(secret)));
    awaitUnconfirmed(node, Map.of(COIN, Amount.of(5)));
    assertThat(node.unconfirmedDeposits(channel.id(), peer.address(), counted())).isEmpty();
    assertThat(node.readReveals(Set.of(secret.hash())).join().reveals())
        .containsEntry(secret.hash(), Optional.empty());
    assertThat(events).containsExactly(channel.deposited(COIN, 10));
    assertThat(node.readChannel(channel.params()).join()).isEqualTo(events);

    confirm(node);
    awaitUnconfirmed(node, Map.of());
    assertThat(events).containsExactly(channel.deposited(COIN, 10), channel.deposited(COIN, 15));
  }

  @Test
  void onlyWhatOurLedgerTookForThisChannelIsCredited() {
    Chain node = start();
    TestChannel another = TestChannel.between(key, chain.fundedKey(), chain.ledger);
    Address otherLedger;
    try (Deployer deployer = Deployer.connect(chain.url(), peer)) {
      otherLedger = deployer.deployLedger().address();
      deployer.mint(chain.token, Amount.of(100), chain.ledger.contract());
      deployer.awaitAll();
    }
    ContractCall hundred = chain.toCall(channel.deposit(COIN, 100));

    chain.transact(peer, new ContractCall(otherLedger, hundred.value(), hundred.data()));
    chain.transact(peer, another.deposit(COIN, 100));
    chain.transact(peer, channel.deposit(COIN, 1));
    confirm(node);

    assertThat(events).containsExactly(another.deposited(COIN, 100), channel.deposited(COIN, 1));
    assertThat(node.readChannel(channel.params()).join())
        .containsExactly(channel.deposited(COIN, 1));
  }

  @Test
  void depositsThatSwapOrVanishBeforeTheyAreConfirmedCountAsTheyEnd() {
    Chain node = start();
    Runnable reorg = chain.fork();
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.transact(peer, channel.deposit(COIN, 20));
    awaitUnconfirmed(node, Map.of(COIN, Amount.of(30)));
    reorg.run();
    chain.transact(peer, channel.deposit(COIN, 20));
    chain.transact(peer, channel.deposit(COIN, 10));
    confirm(node);

    reorg = chain.fork();
    chain.transact(peer, channel.deposit(COIN, 99));
    awaitUnconfirmed(node, Map.of(COIN, Amount.of(99)));
    reorg.run();
    chain.mine(1);
    confirm(node);

    awaitUnconfirmed(node, Map.of());
    assertThat(events).containsExactly(channel.deposited(COIN, 20), channel.deposited(COIN, 30));
  }

  @Test
  void anEventThatIsConfirmedWhileTheNodeIsDeadArrivesOnce() {
    confirmations = 5;
    chain.mine(confirmations);
    Chain node = start();
    Half paid = channel.aliceHalf(1, COIN, 4, 0).half();
    for (LedgerCall call : List.of(channel.deposit(COIN, 10), channel.close(paid, COIN))) {
      int before = events.size();
      chain.transact(peer, call);
      chain.mine(2);
      awaitCaughtUp(node);
      kill(node);
      assertThat(events).hasSize(before);
      chain.mine(8);
      node = start();
    }
    kill(node);
    start();

    assertThat(events)
        .extracting(event -> event.getClass().getSimpleName())
        .containsExactly("Deposited", "Concluded", "PaidOut");
  }

  @Test
  void theCursorWaitsForTheListenerThroughFailuresAndACrash() {
    Chain node = connect(config(provider.url()));
    AtomicInteger attempts = new AtomicInteger();
    node.watch(
        batch ->
            switch (attempts.incrementAndGet()) {
              case 1 -> throw new IllegalStateException("not stored");
              case 2 -> CompletableFuture.failedFuture(new IllegalStateException("not stored"));
              default -> new CompletableFuture<>();
            });
    chain.transact(peer, channel.deposit(COIN, 10));
    long block = chain.head();
    chain.mine(10);

    eventually().until(() -> attempts.get() >= 3);
    awaitAlarm(node, "not being stored");
    assertThat(node.status().confirmedBlock()).isLessThan(block);
    kill(node);
    start();

    assertThat(events).containsExactly(channel.deposited(COIN, 10));
  }

  @Test
  void logsOfOneBlockArriveInOrderAndOnceHoweverTheProviderListsThem() {
    provider.on(
        "eth_getLogs",
        request -> {
          List<Object> logs = new ArrayList<>(request.realResult().valueStream().toList());
          Collections.reverse(logs);
          logs.addAll(List.copyOf(logs));
          return FaultyProvider.Reply.result(logs);
        });
    Chain node = start();
    chain.pauseMining();
    chain.enqueue(peer, channel.deposit(COIN, 10));
    chain.enqueue(peer, channel.deposit(COIN, 20));
    chain.mine(1);
    confirm(node);

    assertThat(events).containsExactly(channel.deposited(COIN, 10), channel.deposited(COIN, 30));
  }

  @Test
  void aBacklogOfManyLogsIsReadInBatchesWithoutAGap() {
    Secret[] secrets = Stream.generate(ChainFixture::newSecret).limit(1200).toArray(Secret[]::new);
    List<ChainEvent> expected = new ArrayList<>();
    for (int from = 0; from < secrets.length; from += 200) {
      chain.transact(peer, reveal(Arrays.copyOfRange(secrets, from, from + 200)));
      chain.transact(peer, channel.deposit(COIN, 1));
      expected.add(channel.deposited(COIN, expected.size() + 1));
    }
    chain.mine(confirmations);
    provider.on(
        "eth_getLogs",
        request ->
            request.width() > 2
                ? FaultyProvider.Reply.error(-32005, "too many results")
                : request.passOn());

    Chain node = start();

    assertThat(events).isEqualTo(expected);
    assertThat(secrets).allMatch(secret -> node.revealedSecret(secret.hash()).isPresent());
  }

  @Test
  void aHeadThatIsOldOrInTheFutureIsNotFresh() {
    Chain node = start();

    chain.shiftClock(STALENESS.plusMinutes(1));
    assertThat(node.view().fresh()).isFalse();
    awaitAlarm(node, "the head is stale");
    confirm(node);

    provider.goDown();
    chain.mine(1);
    chain.shiftClock(STALENESS.multipliedBy(-2));
    provider.clearFaults();
    awaitAlarm(node, "check this machine's clock");
    assertThat(node.view().fresh()).isFalse();
    confirm(node);
  }

  private OnChain counted() {
    OnChain counted = OnChain.NOTHING;
    for (ChainEvent event : events) {
      counted = counted.after(event);
    }
    return counted;
  }

  private void awaitUnconfirmed(Chain node, Map<Address, Amount> expected) {
    eventually()
        .untilAsserted(
            () ->
                assertThat(node.unconfirmedDeposits(channel.id(), key.address(), counted()))
                    .isEqualTo(expected));
  }
}
