package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.config.Finality;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Arbitrum's block numbers, the tags of finality, and a node that keeps only recent state. */
class PublicChainTest extends ChainFixture {
  private static final long OFFSET = 300_000_000;

  private ChainProxy proxy;

  @BeforeEach
  void startProxy() {
    proxy = new ChainProxy(chain.url());
  }

  @AfterEach
  void stopProxy() {
    proxy.close();
  }

  @Test
  void theBlockNumbersThatTheLedgerStoresAreNeverUsed() {
    proxy.offsetNumbers(OFFSET);
    ChainConfig config =
        config(chain.ledger, chain.startBlock + OFFSET, token(chain.token, "TST", 18), proxy.url());
    TestChannel strangers = TestChannel.between(peer, chain.fundedKey(), chain.ledger);
    Secret secret = newSecret();
    chain.transact(peer, reveal(secret));
    chain.transact(peer, strangers.dispute(SignedHalf.empty(peer.address())));
    chain.mine(confirmations);
    // It follows the strangers too, as their watchtower would.
    try (Chain first = connect(config)) {
      first.watch(this::record);
      eventually().until(() -> events.size() == 1 && first.view().fresh());
    }
    chain.advanceTime(Duration.ofMinutes(1));

    SignedHalf newer = strangers.aliceHalf(1, COIN, 1, 0);
    chain.transact(peer, strangers.dispute(newer));
    chain.transact(peer, channel.dispute(channel.aliceHalf(3, COIN, 3, 0)));
    chain.mine(confirmations);
    Chain node = connect(config);
    List<ChainEvent> read = node.readChannel(strangers.params()).join();
    RevealRecord record = node.readReveals(Set.of(secret.hash())).join();
    node.watch(this::record);
    eventually().until(() -> events.size() == 3);

    assertThat(events)
        .extracting(event -> ((ChainEvent.Disputed) event).aliceHalf().version())
        .containsExactly(0L, 1L, 3L);
    assertThat(read).containsExactly(events.get(1));
    assertThat(record.reveals().get(secret.hash())).map(Reveal::secret).contains(secret);
  }

  @ParameterizedTest
  @CsvSource({"200, 200, 128", "safe, 12, 4", "finalized, 20, 4"})
  void noReadNeedsTheStateOfAConfirmedBlock(String setting, int lag, int statesKept) {
    tag = Finality.parse(setting) instanceof Finality.Tag named ? named : null;
    confirmations = lag;
    proxy.lagTags(12, 20).keepStates(statesKept);
    TestChannel disputed = TestChannel.between(key, peer, chain.ledger);
    Secret early = newSecret();
    Secret late = newSecret();
    Chain node = connect(config(proxy.url()));
    node.watch(this::record);
    node.checkBacking();
    CompletableFuture<Bytes32> deposit = node.submit("deposit", channel.deposit(COIN, 10), null);
    eventually().until(() -> chain.nonce(key.address()) == 1);
    chain.mint(peer.address(), 100);
    chain.transact(
        peer, TokenContracts.approve(chain.token, chain.ledger.contract(), Amount.MAX.units()));
    chain.transact(peer, channel.deposit(chain.token, 100));
    chain.transact(peer, withdrawal(0, 30));
    chain.transact(peer, reveal(early));
    chain.transact(peer, disputed.dispute(disputed.aliceHalf(1, COIN, 1, 0)));
    assertThat(deposit).isNotDone();
    confirm(node);
    eventually().until(deposit::isDone);
    assertThat(deposit).isCompleted();

    chain.transact(peer, channel.deposit(COIN, 5));
    chain.transact(peer, withdrawal(30, 50));
    chain.transact(peer, channel.close(channel.aliceHalf(2, chain.token, 0, 50).half(), COIN));
    chain.transact(peer, reveal(late));
    chain.transact(peer, disputed.dispute(disputed.aliceHalf(2, COIN, 2, 0)));
    chain.mine(statesKept == ChainProxy.GETH_STATES ? 1 : statesKept);
    eventually().until(() -> node.revealedSecret(late.hash()).isPresent());
    awaitCaughtUp(node);

    assertThat(events).hasSize(4);
    assertThat(node.readChannel(channel.params()).join()).isEqualTo(events.subList(0, 3));
    assertThat(node.readChannel(disputed.params()).join()).containsExactly(events.get(3));
    RevealRecord record = node.readReveals(Set.of(early.hash(), late.hash())).join();
    assertThat(record.reveals().get(early.hash())).isPresent();
    assertThat(record.reveals().get(late.hash())).isEmpty();
    CompletableFuture<Void> backed = node.requireBacked(chain.token);
    eventually().until(backed::isDone);
    assertThat(backed).isCompleted();
  }

  @Test
  void anUnconfirmedDepositWhoseLogIsLeftOutDoesNotPassAsConfirmed() {
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.mine(confirmations);
    chain.transact(peer, channel.deposit(COIN, 99));
    String hidden = TestChain.hex(chain.head());
    chain.transact(peer, reveal(newSecret()));
    provider.leaveOutLogs(log -> log.path("blockNumber").asText().equals(hidden));
    Chain node = connect(config(provider.url()));

    assertRefused(node.readChannel(channel.params())::join, Reason.CHAIN_UNREACHABLE, "left out");
    provider.clearFaults();
    assertThat(node.readChannel(channel.params()).join())
        .containsExactly(channel.deposited(COIN, 1));
  }

  @Test
  void aProviderWhoseTagStandsStillIsLeftForTheNext() {
    tag = Finality.Tag.SAFE;
    try (ChainProxy sound = new ChainProxy(chain.url()).lagTags(confirmations, confirmations)) {
      proxy.lagTags(confirmations, confirmations);
      Chain node = connect(config(proxy.url(), sound.url()));
      node.watch(this::record);
      confirm(node);

      proxy.lagTags(1000, 1000);
      chain.advanceTime(Duration.ofMinutes(2));
      mined(node.submit("deposit", channel.deposit(COIN, 1), null));
      confirm(node);

      assertThat(events).containsExactly(channel.deposited(COIN, 1));
    }
  }

  @Test
  void whileNoTagMovesADisputeIsSeenAndADepositIsNot() {
    tag = Finality.Tag.SAFE;
    proxy.lagTags(confirmations, confirmations);
    Chain node = connect(config(proxy.url()));
    node.watch(this::record);
    confirm(node);

    proxy.lagTags(1000, 1000);
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.transact(peer, channel.dispute(channel.aliceHalf(1, COIN, 1, 0)));
    chain.advanceTime(Duration.ofMinutes(3));
    mineUntil(
        () -> node.status().alarms().stream().anyMatch(alarm -> alarm.contains("behind the head")));
    eventually().until(() -> !events.isEmpty());

    assertThat(events).singleElement().isInstanceOf(ChainEvent.Disputed.class);
    proxy.lagTags(confirmations, confirmations);
    confirm(node);
    assertThat(events).contains(channel.deposited(COIN, 1));
    awaitNoAlarm(node);
  }

  @Test
  void whileADepthTakesTooLongADisputeIsSeenAndADepositIsNot() {
    confirmations = 8;
    chain.mine(confirmations);
    Chain node = start();

    chain.transact(peer, channel.deposit(COIN, 1));
    chain.transact(peer, channel.dispute(channel.aliceHalf(1, COIN, 1, 0)));
    chain.advanceTime(Duration.ofMinutes(3));
    eventually().until(() -> !events.isEmpty());
    assertThat(events).singleElement().isInstanceOf(ChainEvent.Disputed.class);
    // One gap between blocks raises none.
    awaitNoAlarm(node);

    eventually()
        .until(
            () -> {
              chain.advanceTime(Duration.ofSeconds(30));
              return node.status().alarms().stream()
                  .anyMatch(alarm -> alarm.contains("8 confirmations take"));
            });
    confirm(node);
    assertThat(events).contains(channel.deposited(COIN, 1));
    eventually()
        .untilAsserted(
            () -> {
              chain.mine(1);
              assertThat(node.status().alarms()).isEmpty();
            });
  }

  @Test
  void aWithdrawalThatIsKnownIsNotLookedForInTheLogs() {
    chain.mint(peer.address(), 100);
    chain.transact(
        peer, TokenContracts.approve(chain.token, chain.ledger.contract(), Amount.MAX.units()));
    chain.transact(peer, channel.deposit(chain.token, 100));
    chain.transact(peer, withdrawal(0, 30));
    chain.mine(confirmations);
    Chain node = start();
    OnChain known = OnChain.NOTHING.after(events.get(0)).after(events.get(1));
    int queries = provider.count("eth_getLogs");

    List<ChainEvent> read = node.readChannel(channel.params(), known::endsWith).join();

    assertThat(provider.count("eth_getLogs")).isEqualTo(queries);
    assertThat(OnChain.NOTHING.after(read.get(0)).after(read.get(1))).isEqualTo(known);
    assertThat(node.readChannel(channel.params(), OnChain.NOTHING::endsWith).join())
        .isEqualTo(events);
  }

  @Test
  void aProviderWithoutTheTagIsNamedAsTheCause() {
    tag = Finality.Tag.FINALIZED;
    proxy.override(
        (method, params) ->
            Optional.of(ChainProxy.error(-32_000, "finalized block not found"))
                .filter(error -> params.path(0).asText().equals("finalized")));
    Chain node = connect(config(proxy.url()));
    node.watch(this::record);

    awaitAlarm(node, "finalized block not found");
    assertThat(node.view().fresh()).isFalse();
  }

  private LedgerCall withdrawal(long from, long to) {
    Withdrawal order =
        new Withdrawal(
            key.address(), chain.token, Amount.of(from), Amount.of(to), newAddress(), Amount.ZERO);
    return new LedgerCall.Withdraw(
        channel.params(),
        channel.aliceHalf(1, chain.token, 0, to),
        order,
        key.sign(channel.params().digestOf(order)));
  }
}
