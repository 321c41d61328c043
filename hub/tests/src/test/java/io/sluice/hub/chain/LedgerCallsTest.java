package io.sluice.hub.chain;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every call of the ledger, sent by the outbox and seen by the watcher. */
class LedgerCallsTest extends ChainFixture {
  @Test
  void depositsWithdrawsAndClosesInCoinAndToken() {
    Address token = chain.token;
    Address recipient = newAddress();
    chain.mint(key.address(), 1000);
    Chain node = start();

    mined(node.submit("coin", channel.deposit(COIN, 500), null));
    mined(node.submit("token", channel.deposit(token, 300), null));
    SignedHalf half = channel.aliceHalf(1, token, 100, 50);
    Withdrawal order =
        new Withdrawal(key.address(), token, Amount.ZERO, Amount.of(50), recipient, Amount.of(5));
    Signature signature = key.sign(channel.params().digestOf(order));
    Bytes32 withdrawal =
        mined(
            node.submit(
                "withdraw",
                new LedgerCall.Withdraw(channel.params(), half, order, signature),
                null));
    Bytes32 close = mined(node.submit("close", channel.close(half.half(), COIN, token), null));
    confirm(node);

    assertThat(events)
        .containsExactly(
            channel.deposited(COIN, 500),
            channel.deposited(token, 300),
            new ChainEvent.Withdrawn(channel.id(), key.address(), token, Amount.of(50), withdrawal),
            new ChainEvent.Concluded(channel.id(), close),
            new ChainEvent.PaidOut(channel.id(), COIN, Amount.of(500), Amount.ZERO, close),
            new ChainEvent.PaidOut(channel.id(), token, Amount.of(150), Amount.of(100), close));
    assertThat(node.balance(token, recipient).join()).isEqualTo(45);
    assertThat(node.balance(token, peer.address()).join()).isEqualTo(105);
    assertThat(node.readChannel(channel.params()).join()).isEqualTo(events);
    assertThat(opened).containsExactly(channel.params());
    assertThat(node.status().alarms()).isEmpty();
    assertThat(provider.methodsAsked())
        .noneMatch(method -> method.contains("Filter") || method.equals("eth_sendTransaction"));
  }

  @Test
  void disputesRevealsAndSettles() {
    Chain node = start();
    Secret secret = newSecret();
    Instant expiry = chain.now().plus(Duration.ofHours(4));
    Lock opened = new Lock(1, COIN, Amount.of(30), secret.hash(), expiry);
    Lock expired = new Lock(2, COIN, Amount.of(7), newSecret().hash(), expiry);
    SignedHalf half = channel.aliceHalf(3, COIN, 100, 0, opened, expired);
    LedgerCall settle =
        new LedgerCall.Settle(channel.params(), half.half(), channel.bobHalf(), List.of(COIN));

    mined(node.submit("deposit", channel.deposit(COIN, 500), null));
    mined(node.submit("dispute", channel.dispute(half), null));
    mined(node.submit("reveal", reveal(secret), expiry));
    assertRefused(
        node.submit("early", settle, null)::join, Reason.TRANSACTION_FAILED, "DisputeNotOver");
    chain.advanceTime(TestChannel.TIMEOUT);
    Bytes32 settlement = mined(node.submit("settle", settle, null));
    confirm(node);

    Instant deadline = ((ChainEvent.Disputed) events.get(1)).deadline();
    assertThat(deadline).isBetween(expiry, chain.now());
    assertThat(events)
        .containsExactly(
            channel.deposited(COIN, 500),
            new ChainEvent.Disputed(channel.id(), deadline, half.half(), channel.bobHalf()),
            new ChainEvent.Concluded(channel.id(), settlement),
            new ChainEvent.PaidOut(channel.id(), COIN, Amount.of(370), Amount.of(130), settlement));
    assertThat(chain.nonce(key.address())).as("the early call took no nonce").isEqualTo(4);

    kill(node);
    Chain restarted = start();
    RevealRecord reveals = restarted.readReveals(Set.of(opened.hash(), expired.hash())).join();
    assertThat(reveals.timelySecret(opened)).contains(secret);
    assertThat(reveals.provesDead(opened)).isFalse();
    assertThat(reveals.provesDead(expired)).isTrue();
    assertThat(restarted.readChannel(channel.params()).join()).isEqualTo(events);
  }

  @Test
  void aStrangersKeyStartsAndAnswersADisputeWithItsOwnGas() {
    PrivateKey client = PrivateKey.random(new SecureRandom());
    TestChannel guarded = TestChannel.between(client, peer, chain.ledger);
    SignedHalf newest = guarded.aliceHalf(2, COIN, 20, 0);
    Signature request = client.sign(guarded.params().disputeRequestDigest());
    Chain node = start();

    assertRefused(
        node.submit("unasked", guarded.dispute(newest), null)::join,
        Reason.TRANSACTION_FAILED,
        "would revert");
    mined(
        node.submit(
            "start",
            new LedgerCall.Dispute(
                guarded.params(),
                guarded.aliceHalf(1, COIN, 10, 0),
                SignedHalf.empty(peer.address()),
                request),
            null));
    confirm(node);
    mined(node.submit("answer", guarded.dispute(newest), chain.now().plus(TestChannel.TIMEOUT)));
    confirm(node);

    assertThat(events)
        .hasSize(2)
        .last()
        .isInstanceOfSatisfying(
            ChainEvent.Disputed.class,
            dispute -> {
              assertThat(dispute.aliceHalf()).isEqualTo(newest.half());
              assertThat(dispute.bobHalf()).isEqualTo(guarded.bobHalf());
            });
  }

  @Test
  void aDisputeWithTheMostLocksReachesTheListenerWhole() {
    Instant expiry = chain.now().plusSeconds(1000);
    Lock[] locks =
        IntStream.rangeClosed(1, Half.MAX_LOCKS)
            .mapToObj(id -> new Lock(id, COIN, Amount.MAX, newSecret().hash(), expiry))
            .toArray(Lock[]::new);
    SignedHalf half = channel.aliceHalf(1, COIN, 0, 0, locks);
    Chain node = start();

    mined(node.submit("dispute", channel.dispute(half), null));
    confirm(node);

    assertThat(events)
        .singleElement()
        .isInstanceOfSatisfying(
            ChainEvent.Disputed.class,
            dispute -> assertThat(dispute.aliceHalf()).isEqualTo(half.half()));
  }

  @Test
  void halvesThatNoNodeWouldSignDoNotStopTheWatcher() {
    Chain node = start();
    TestChannel endless = TestChannel.between(peer, chain.fundedKey(), chain.ledger);
    TestChannel highest = TestChannel.between(peer, chain.fundedKey(), chain.ledger);
    Lock never = new Lock(-1, COIN, Amount.MAX, newSecret().hash(), Instant.MAX);

    chain.transact(peer, endless.dispute(endless.aliceHalf(1, COIN, 0, 0, never)));
    chain.transact(peer, highest.dispute(highest.aliceHalf(-1, COIN, 0, 0)));
    chain.transact(peer, channel.deposit(COIN, 5));
    confirm(node);

    assertThat(events).endsWith(channel.deposited(COIN, 5));
  }

  @Test
  void theDeployerFundsWalletsInOneBlockAndRefusesWhatItCannotPay() {
    Address owner = newAddress();
    chain.pauseMining();
    try (Deployer deployer = Deployer.connect(provider.url(), key)) {
      Address token = deployer.deployTestToken().address();
      deployer.mint(token, Amount.of(7), owner);
      deployer.sendCoin(Amount.of(9), owner);
      chain.mine(1);
      deployer.awaitAll();

      assertThat(chain.balance(token, owner)).isEqualTo(7);
      assertThat(chain.balance(COIN, owner)).isEqualTo(9);
      assertRefused(
          () -> deployer.sendCoin(TestChain.INITIAL_BALANCE, owner),
          Reason.INSUFFICIENT_FUNDS,
          "wei");
      assertRefused(() -> chain.balance(owner, owner), Reason.UNKNOWN_ASSET, "ERC-20");
    }
  }
}
