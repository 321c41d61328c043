package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A watcher that leaves its cursor where it is while only strangers write. */
class IdleWatchTest extends ChainFixture {
  private volatile boolean following = true;
  private Chain node;

  @BeforeEach
  void startWithTheDefaultInterval() {
    ChainConfig usual = config(provider.url());
    node =
        connect(
            new ChainConfig(
                usual.ledger(),
                usual.rpcUrls(),
                usual.startBlock(),
                usual.finality(),
                Duration.ofSeconds(2),
                usual.timing(),
                usual.disputeTimeout(),
                usual.lockTime(),
                usual.assets()));
    node.watch(
        new ChainListener() {
          @Override
          public CompletableFuture<?> deliver(List<ChainEvent> confirmed) {
            return record(confirmed);
          }

          @Override
          public boolean follows(ChannelId id) {
            return following;
          }

          @Override
          public boolean wants(ChannelParams params) {
            return following;
          }
        });
    awaitCaughtUp(node);
  }

  @Test
  void aSecretIsLearntAtOnceAndTheConfirmedTimeMovesOnlyWhenItIsExpectedTo() {
    long cursor = node.status().confirmedBlock();
    Secret secret = newSecret();
    chain.transact(peer, reveal(secret));
    chain.advanceTime(STALENESS.multipliedBy(2));
    confirmAndPoll();

    assertThat(node.revealedSecret(secret.hash())).contains(secret);
    assertThat(node.view().fresh()).isTrue();
    assertThat(node.status().confirmedBlock()).isEqualTo(cursor);

    node.expect(Expectation.confirmedTime(chain.now()));
    node.lookNow().join();

    assertThat(node.status().confirmedBlock()).isEqualTo(chain.head() - confirmations);
  }

  @Test
  void aLogThatAReorgPutsInAStrangersPlaceIsDeliveredInTheNextPoll() {
    Runnable reorg = chain.fork();
    chain.transact(peer, reveal(newSecret(), newSecret()));
    node.lookNow().join();

    reorg.run();
    // An opening and a deposit, so the ledger's count is the same.
    chain.transact(peer, channel.deposit(COIN, 1));
    confirmAndPoll();

    assertThat(events).containsExactly(channel.deposited(COIN, 1));
  }

  @Test
  void aLogThatWasPassedOverIsDeliveredOnceItsChannelIsFollowed() {
    following = false;
    chain.transact(peer, channel.deposit(COIN, 1));
    confirmAndPoll();
    assertThat(events).isEmpty();

    following = true;
    confirmAndPoll();

    assertThat(events).containsExactly(channel.deposited(COIN, 1));
  }

  @Test
  void aLogThatIsLeftOutDoesNotPassForAQuietLedger() {
    provider.leaveOutLogs(log -> true);
    chain.transact(peer, channel.deposit(COIN, 1));
    chain.advanceTime(STALENESS.multipliedBy(2));
    confirmAndPoll();

    assertThat(node.view().fresh()).isFalse();
  }

  private void confirmAndPoll() {
    chain.mine(confirmations);
    node.lookNow().join();
  }
}
