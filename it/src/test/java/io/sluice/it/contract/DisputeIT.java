package io.sluice.it.contract;

import static io.sluice.it.contract.Structs.NO_SIGNATURE;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class DisputeIT extends OnAnvil {
  @Test
  void aDepositorLeavesAloneWithNoSignatureAtAll() {
    channel.deposit(bob, ETH, 100).succeeds();
    withoutRequest(channel.aliceEmpty(), channel.bobEmpty()).from(bob.address()).succeeds();
    assertThat(channel.deadline()).isEqualTo(chain.now().plus(TestChannel.TIMEOUT));

    channel.settle(channel.aliceEmpty(), channel.bobEmpty(), ETH).at(channel.deadline()).succeeds();

    assertReceived(ETH, 0, 100);
  }

  @Test
  void onlyAPartyOrItsRequestStartsADispute() {
    var aliceHalf = channel.coSigned(half(alice, 1));
    var bobHalf = channel.coSigned(half(bob, 1));
    channel.dispute(aliceHalf, bobHalf, NO_SIGNATURE).revertsWith("BadSignature");
    channel
        .dispute(aliceHalf, bobHalf, channel.requestBy(PrivateKey.random(random)))
        .revertsWith("NotAParty");
    channel.dispute(aliceHalf, bobHalf, aliceHalf.payerSignature).revertsWith("NotAParty");
    channel.dispute(aliceHalf, bobHalf, channel.requestBy(bob)).succeeds();
  }

  @Test
  void anyoneHandsInNewerHalvesUntilTheDeadlineWhichDoesNotMove() {
    channel.dispute(half(alice, 1), half(bob, 1)).succeeds();
    Instant deadline = channel.deadline();

    withoutRequest(half(alice, 2), half(bob, 1)).at(deadline.minusSeconds(1)).succeeds();
    withoutRequest(half(alice, 3), half(bob, 1)).at(deadline).revertsWith("DisputeOver");

    assertThat(channel.deadline()).isEqualTo(deadline);
    assertThat(channel.state().alice.version).isEqualTo(2);
  }

  @Test
  void aNewerHalfIsTakenThoughTheOtherHasBeenOvertaken() {
    fund(token, 100, 100);
    Half aliceNewest = half(alice, 9, paid(token, 40));
    Half bobNewest = half(bob, 9, paid(token, 10));
    channel.dispute(half(alice, 1), bobNewest).succeeds();
    withoutRequest(aliceNewest, half(bob, 8)).succeeds();

    channel.settle(aliceNewest, bobNewest, token).at(channel.deadline()).succeeds();

    assertReceived(token, 70, 130);
  }

  @Test
  void aHalfOfTheSameOrALowerVersionReplacesNothing() {
    channel.dispute(half(alice, 5), half(bob, 5)).succeeds();
    withoutRequest(half(alice, 5, paid(token, 1)), half(bob, 4)).revertsWith("NothingNewer");
    withoutRequest(channel.aliceEmpty(), half(bob, 5, paid(token, 1))).revertsWith("NothingNewer");
  }

  @Test
  void aHalfNeedsBothSignaturesAndItsOwnPlace() {
    var aliceEmpty = channel.coSigned(channel.aliceEmpty());
    Half bobHalf = half(bob, 1, paid(token, 100));
    var request = channel.requestBy(alice);
    channel
        .dispute(aliceEmpty, channel.signedBy(bobHalf, alice, alice), request)
        .revertsWith("BadSignature");
    channel
        .dispute(aliceEmpty, channel.signedBy(bobHalf, bob, bob), request)
        .revertsWith("BadSignature");
    channel
        .dispute(channel.signedBy(half(alice, 1), bob, bob), channel.coSigned(bobHalf), request)
        .revertsWith("BadSignature");
    channel.dispute(bobHalf, channel.aliceEmpty()).revertsWith("WrongPayer");
  }

  @Test
  void versionZeroMustBeEmpty() {
    Lock lock = lock(1, token, 1, newSecret(), chain.now());
    for (Half forged :
        List.of(
            half(bob, 0, paid(token, 100)),
            new Half(bob.address(), 0, 0, List.of(), List.of(lock)),
            new Half(bob.address(), 0, 1, List.of(), List.of()))) {
      channel.dispute(channel.aliceEmpty(), forged).revertsWith("MalformedHalf");
    }
  }

  @Test
  void aHalfThatCouldNotBeSettledIsRefused() {
    Lock[] locks = new Lock[Half.MAX_LOCKS + 1];
    Arrays.fill(locks, lock(1, token, 1, newSecret(), chain.now()));
    Total[] totals = new Total[Half.MAX_ASSETS + 1];
    Arrays.setAll(totals, i -> paid(newAddress(), 1));
    var torn =
        new Ledger.SignedHalf(
            Structs.withPackedLocks(half(alice, 1), new byte[83]), NO_SIGNATURE, NO_SIGNATURE);

    channel
        .dispute(withLocks(half(alice, 1), locks), channel.bobEmpty())
        .revertsWith("MalformedHalf");
    channel.dispute(half(alice, 1, totals), channel.bobEmpty()).revertsWith("MalformedHalf");
    channel
        .dispute(torn, channel.coSigned(channel.bobEmpty()), channel.requestBy(alice))
        .revertsWith("MalformedHalf");
  }

  private Call withoutRequest(Half aliceHalf, Half bobHalf) {
    return channel.dispute(channel.coSigned(aliceHalf), channel.coSigned(bobHalf), NO_SIGNATURE);
  }
}
