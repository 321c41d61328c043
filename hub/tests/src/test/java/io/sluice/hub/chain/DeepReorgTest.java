package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.chain.watcher.Reorg;
import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Chains that drop confirmed blocks, and providers that only seem to. */
class DeepReorgTest extends ChainFixture {
  private final List<Reorg> reorgs = new CopyOnWriteArrayList<>();
  private volatile CompletableFuture<?> review = CompletableFuture.completedFuture(null);

  @Test
  void aReorgOfEmptyBlocksPassesAlsoAcrossARestart() {
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(confirmations);
    Chain node = watch(provider.url());
    awaitCaughtUp(node);
    Runnable reorg = chain.fork();
    chain.mine(15);
    awaitCaughtUp(node);
    replace(reorg, 16);
    awaitCaughtUp(node);

    reorg = chain.fork();
    chain.mine(15);
    awaitCaughtUp(node);
    node.close();
    reorg.run();
    chain.transact(peer, channel.deposit(COIN, 5));
    chain.advanceTime(Duration.ofMinutes(1));
    chain.mine(15);
    Chain restarted = watch(provider.url());
    awaitCaughtUp(restarted);

    assertThat(reorgs).isEmpty();
    assertThat(events).containsExactly(channel.deposited(COIN, 10), channel.deposited(COIN, 15));
    eventually().until(() -> restarted.status().alarms().isEmpty());
  }

  @Test
  void onlyTheChannelsWithDroppedEventsAreCheckedAndTheNodeWaitsForThatThroughACrash() {
    TestChannel older = TestChannel.between(key, peer, chain.ledger);
    chain.transact(peer, older.deposit(COIN, 1));
    chain.mine(confirmations);
    Chain node = watch(provider.url());
    awaitCaughtUp(node);
    Runnable reorg = chain.fork();
    chain.transact(peer, channel.deposit(COIN, 10));
    confirm(node);
    review = new CompletableFuture<>();

    replace(reorg, 5);
    eventually().until(() -> reorgs.size() == 1);
    Secret secret = newSecret();
    chain.transact(peer, reveal(secret));
    eventually().until(() -> node.revealedSecret(secret.hash()).isPresent());
    awaitAlarm(node, "reorg");
    assertThat(node.view().fresh()).isFalse();
    assertThat(node.readChannel(channel.params()).join()).isEmpty();
    chain.transact(peer, older.dispute(older.aliceHalf(1, COIN, 1, 0)));
    chain.mine(confirmations);
    eventually().until(() -> events.stream().anyMatch(ChainEvent.Disputed.class::isInstance));

    kill(node);
    review = CompletableFuture.failedFuture(new IllegalStateException("not stored"));
    Chain restarted = watch(provider.url());
    eventually().until(() -> reorgs.size() > 2);
    assertThat(restarted.view().fresh()).isFalse();
    review = CompletableFuture.completedFuture(null);
    chain.transact(peer, channel.deposit(COIN, 7));
    confirm(restarted);

    assertThat(reorgs).allMatch(one -> one.touches(channel.id()) && !one.touches(older.id()));
    assertThat(events).endsWith(channel.deposited(COIN, 7));
  }

  /** Its database has only the cursor, which the upgrade takes to stand for every channel. */
  @Test
  void aHomeThatAnOlderReleaseLeftHaltedChecksEveryChannelAndGoesOn() {
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(10);
    Cursor dropped = new Cursor(chain.head() - 5, newSecret().value(), 7);
    CursorTable table = new CursorTable(database, chain.ledger.chainId());
    table.store(dropped).join();
    table
        .rely(
            List.of(
                new ReliedBlock(
                    dropped.number(), dropped.hash(), ReliedBlock.Kind.ANY_CHANNEL, null, 0)))
        .join();

    awaitCaughtUp(watch(provider.url()));

    assertThat(reorgs).singleElement().matches(one -> one.touches(channel.id()));
    assertThat(events).containsExactly(channel.deposited(COIN, 10));
  }

  @Test
  void aReorgToAShorterChainIsNoticedAtOnce() {
    Chain node = watch(provider.url());
    Runnable reorg = chain.fork();
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(10);
    awaitCaughtUp(node);

    replace(reorg, 1);

    eventually().until(() -> !reorgs.isEmpty());
    awaitCaughtUp(node);
  }

  @Test
  void aReadAheadOfTheWatcherIsCheckedToo() {
    try (Chain first = watch(provider.url())) {
      awaitCaughtUp(first);
    }
    Chain node = connect(config(provider.url()));
    Runnable reorg = chain.fork();
    chain.transact(peer, channel.deposit(COIN, 10));
    chain.mine(confirmations);
    assertThat(node.readChannel(channel.params()).join()).hasSize(1);
    kill(node);

    replace(reorg, 5);
    awaitCaughtUp(watch(provider.url()));

    assertThat(reorgs).singleElement().matches(one -> one.touches(channel.id()));
  }

  @Test
  void aDroppedRevealIsSentAgainAndADroppedDepositNever() {
    Chain node = watch(provider.url());
    awaitCaughtUp(node);
    Runnable reorg = chain.fork();
    Secret secret = newSecret();
    mined(node.submit("reveal", reveal(secret), null));
    Bytes32 deposit = mined(node.submit("deposit", channel.deposit(COIN, 10), null));
    confirm(node);

    replace(reorg, 1);
    eventually().until(() -> !reorgs.isEmpty());
    confirm(node);

    assertThat(mined(node.submit("deposit", channel.deposit(COIN, 10), null))).isEqualTo(deposit);
    mined(node.submit("reveal", reveal(secret), null));
    confirm(node);
    assertThat(node.readReveals(Set.of(secret.hash())).join().reveals().get(secret.hash()))
        .isPresent();
    assertThat(chain.nonce(key.address())).isEqualTo(1);
  }

  @Test
  void aDroppedDepositLeavesNoDebtBehind() {
    chain.mint(peer.address(), 100);
    chain.transact(
        peer, TokenContracts.approve(chain.token, chain.ledger.contract(), Amount.MAX.units()));
    Chain node = connect(config(provider.url()));
    node.checkBacking();
    Runnable reorg = chain.fork();
    chain.transact(peer, channel.deposit(chain.token, 100));
    chain.mine(confirmations);
    mined(node.requireBacked(chain.token));

    // As many logs as before.
    reorg.run();
    chain.transact(peer, channel.deposit(chain.token, 1));
    chain.mine(10);

    mined(node.requireBacked(chain.token));
    assertThat(node.view().unbacked()).isEmpty();
  }

  @Test
  void aProviderOnAForkIsLeftForOneThatHasTheBlocks() {
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.mine(confirmations);
    Chain node = watch(provider.url(), spare.url());
    awaitCaughtUp(node);

    provider.on(
        "eth_getBlockByNumber",
        request -> {
          ObjectNode block = (ObjectNode) request.realResult();
          return FaultyProvider.Reply.result(
              block
                  .put("parentHash", Bytes32.ZERO.toString())
                  .put("hash", block.get("stateRoot").asText()));
        });
    eventually().until(() -> spare.count("eth_getBlockByNumber") > 0);
    chain.transact(peer, channel.deposit(COIN, 1));
    confirm(node);

    assertThat(reorgs).isEmpty();
    assertThat(events).containsExactly(channel.deposited(COIN, 1), channel.deposited(COIN, 2));
  }

  /** Drops blocks for others that are later, and so have other hashes. */
  private void replace(Runnable reorg, int blocks) {
    reorg.run();
    chain.advanceTime(Duration.ofMinutes(1));
    chain.mine(blocks - 1);
  }

  private Chain watch(URI... urls) {
    Chain node = connect(config(urls));
    node.watch(
        new ChainListener() {
          @Override
          public CompletableFuture<?> deliver(List<ChainEvent> confirmed) {
            return record(confirmed);
          }

          @Override
          public CompletableFuture<?> reorganised(Reorg reorg) {
            CompletableFuture<?> outcome = review;
            reorgs.add(reorg);
            return outcome;
          }
        });
    return node;
  }
}
