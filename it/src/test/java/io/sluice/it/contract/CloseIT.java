package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Bytes32;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CloseIT extends OnAnvil {
  private Half aliceHalf;
  private Half bobHalf;

  @BeforeEach
  void fundTheChannel() {
    fund(token, 100, 50);
    fund(ETH, 7, 3);
    aliceHalf = half(alice, 4, paid(ETH, 2), paid(token, 30));
    bobHalf = half(bob, 2, paid(token, 10));
  }

  @Test
  void itPaysOutAtOnceAndOnlyOnce() {
    Call close = channel.close(aliceHalf, bobHalf, ETH, token);
    assertThat(Ledger.getConcludedEvents(close.succeeds())).hasSize(1);
    close.revertsWith("FullyPaidOut");
    channel.dispute(half(alice, 5), bobHalf).revertsWith("DisputeOver");

    assertReceived(token, 80, 70);
    assertReceived(ETH, 5, 5);
    assertThat(channel.account(token).paidOut).isTrue();
    assertThat(channel.state().unpaidAssets).isZero();
  }

  @Test
  void itIsRepeatedForFurtherAssetsOnlyWithTheSameOutcome() {
    channel.close(aliceHalf, bobHalf, token).succeeds();
    channel.close(half(alice, 5), bobHalf, ETH).revertsWith("WrongHalves");
    var repeat = channel.close(aliceHalf, bobHalf, token, ETH).succeeds();

    assertThat(Ledger.getConcludedEvents(repeat)).isEmpty();
    assertReceived(token, 80, 70);
    assertReceived(ETH, 5, 5);
  }

  @Test
  void itOverridesADisputeThatIsNotYetSettled() {
    channel.dispute(channel.aliceEmpty(), channel.bobEmpty()).succeeds();
    channel.close(aliceHalf, bobHalf, token).succeeds();

    channel.dispute(half(alice, 5), bobHalf).revertsWith("DisputeOver");
    channel.settle(channel.aliceEmpty(), channel.bobEmpty(), ETH).revertsWith("WrongHalves");
    channel.settle(aliceHalf, bobHalf, ETH).succeeds();
    assertReceived(ETH, 5, 5);
  }

  @Test
  void itCannotChangeASettledOutcome() {
    channel.disputeThenSettle(channel.aliceEmpty(), channel.bobEmpty(), token).succeeds();
    channel.close(aliceHalf, bobHalf, ETH).revertsWith("WrongHalves");
  }

  @Test
  void itNeedsBothSignaturesOnTheseVeryHalves() {
    Bytes32 digest = channel.params().closeDigest(aliceHalf, bobHalf);
    var byAlice = Structs.signature(alice, digest);
    var byBob = Structs.signature(bob, digest);

    channel.close(aliceHalf, bobHalf, byAlice, byAlice, token).revertsWith("BadSignature");
    channel.close(aliceHalf, bobHalf, byBob, byBob, token).revertsWith("BadSignature");
    channel.close(half(alice, 4), bobHalf, byAlice, byBob, token).revertsWith("BadSignature");
    channel.close(aliceHalf, half(bob, 2), byAlice, byBob, token).revertsWith("BadSignature");
    channel.close(bobHalf, aliceHalf, token).revertsWith("WrongPayer");
  }

  @Test
  void itTakesNoLocks() {
    Lock lock = lock(1, token, 1, newSecret(), chain.now());
    channel.close(withLocks(aliceHalf, lock), bobHalf, token).revertsWith("CloseWithLocks");
    channel.close(aliceHalf, withLocks(bobHalf, lock), token).revertsWith("CloseWithLocks");
  }
}
