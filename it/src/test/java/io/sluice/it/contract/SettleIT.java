package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SettleIT extends OnAnvil {
  private static final String LOCK_STILL_OPEN = "LockStillOpen(bytes32,uint64)";

  @BeforeEach
  void fundTheChannel() {
    fund(token, 100, 50);
  }

  @Test
  void itWaitsForTheDeadlineAndTakesOnlyTheHeldHalves() {
    Half aliceHalf = half(alice, 2, paid(token, 30));
    Half bobHalf = half(bob, 2, paid(token, 5));
    Call settle = channel.settle(aliceHalf, bobHalf, token);
    settle.revertsWith("NotDisputed");
    channel.dispute(aliceHalf, bobHalf).succeeds();
    settle.at(channel.deadline().minusSeconds(1)).revertsWith("DisputeNotOver");
    channel.settle(half(alice, 2), bobHalf, token).revertsWith("WrongHalves");
    channel.settle(aliceHalf, half(bob, 3), token).revertsWith("WrongHalves");

    var paidOut = Ledger.getPaidOutEvents(settle.succeeds()).get(0);

    assertReceived(token, 75, 75);
    assertThat(List.of(paidOut.toAlice, paidOut.toBob)).containsOnly(BigInteger.valueOf(75));
  }

  @Test
  void aLockPaysExactlyIfItsSecretCameBeforeItsExpiry() {
    Secret secret = newSecret();
    ledger.reveal(secret).succeeds();
    Instant revealed = chain.now();
    Half aliceHalf =
        withLocks(
            half(alice, 1),
            lock(1, token, 1, secret, revealed.plusSeconds(1)),
            lock(2, token, 2, secret, revealed),
            lock(3, token, 4, secret, revealed.minusSeconds(1)),
            lock(4, token, 8, newSecret(), revealed.plusSeconds(1)),
            lock(5, ETH, 16, secret, revealed.plusSeconds(1)));
    Half bobHalf = withLocks(half(bob, 1), lock(1, token, 32, secret, revealed.plusSeconds(9_999)));

    channel.disputeThenSettle(aliceHalf, bobHalf, token).succeeds();

    assertReceived(token, 100 - 1 + 32, 50 + 1 - 32);
  }

  @Test
  void anOpenLockInAnyAssetHoldsTheOutcomeUntilItExpires() {
    Instant expiry = chain.now().plusSeconds(500);
    Half bobHalf = withLocks(half(bob, 1), lock(1, ETH, 10, newSecret(), expiry));
    Call settle = channel.disputeThenSettle(channel.aliceEmpty(), bobHalf, token);

    settle.at(expiry.minusSeconds(1)).revertsWith(LOCK_STILL_OPEN);
    settle.at(expiry).succeeds();

    assertReceived(token, 100, 50);
  }

  @Test
  void aSecretRevealedAfterTheDeadlineButBeforeTheExpiryStillPays() {
    Secret secret = newSecret();
    Half aliceHalf =
        withLocks(half(alice, 1), lock(1, token, 10, secret, chain.now().plusSeconds(500)));
    Call settle = channel.disputeThenSettle(aliceHalf, channel.bobEmpty(), token);
    settle.revertsWith(LOCK_STILL_OPEN);

    ledger.reveal(secret).succeeds();
    settle.succeeds();

    assertReceived(token, 90, 60);
  }

  @Test
  void oneRevealPaysEveryHop() {
    Secret secret = newSecret();
    Instant expiry = chain.now().plusSeconds(50);
    ledger.reveal(secret).succeeds();
    for (int hop = 0; hop < 2; hop++) {
      useNewChannel();
      fund(token, 100, 50);
      Half aliceHalf = withLocks(half(alice, 1), lock(1, token, 10, secret, expiry));
      channel.disputeThenSettle(aliceHalf, channel.bobEmpty(), token).succeeds();
      assertReceived(token, 90, 60);
    }
  }

  @Test
  void eachAssetIsPaidOnceWhetherOrNotAHalfNamesIt() {
    fund(ETH, 7, 3);
    Half aliceHalf = half(alice, 1, paid(token, 30));
    Half bobHalf = channel.bobEmpty();

    var first =
        channel.disputeThenSettle(aliceHalf, bobHalf, token, token, newAddress()).succeeds();
    var second = channel.settle(aliceHalf, bobHalf, token, ETH).succeeds();
    channel.settle(aliceHalf, bobHalf, token, ETH).revertsWith("FullyPaidOut");

    assertThat(Ledger.getConcludedEvents(first)).hasSize(1);
    assertThat(Ledger.getConcludedEvents(second)).isEmpty();
    assertThat(Ledger.getPaidOutEvents(first)).hasSize(1);
    assertThat(Ledger.getPaidOutEvents(second)).hasSize(1);
    assertReceived(token, 70, 80);
    assertReceived(ETH, 7, 3);
  }

  @Test
  void halvesThatGiveAwayMoreThanIsThereAreClampedToTheHoldings() {
    fund(ETH, 7, 3);
    Secret secret = newSecret();
    ledger.reveal(secret).succeeds();
    Lock huge = new Lock(1, token, Amount.MAX, secret.hash(), chain.now().plusSeconds(1));
    Half aliceHalf =
        withLocks(half(alice, 900, new Total(token, Amount.MAX, Amount.MAX)), huge, huge);
    Half bobHalf = half(bob, 1, new Total(ETH, Amount.MAX, Amount.ZERO));

    channel.disputeThenSettle(aliceHalf, bobHalf, token, ETH).succeeds();

    assertReceived(token, 0, 150);
    assertReceived(ETH, 10, 0);
  }
}
