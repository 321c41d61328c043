package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WithdrawIT extends OnAnvil {
  private Address recipient;

  @BeforeEach
  void fundTheChannel() {
    fund(token, 100, 50);
    recipient = newAddress();
  }

  @Test
  void theRecipientGetsTheSumLessTheFeeAndTheChannelStaysOpen() {
    Half half = half(alice, 1, total(token, 0, 70));
    channel.withdraw(half, order(alice, token, 0, 30, recipient, 2)).succeeds();
    var receipt = channel.withdraw(half, order(alice, token, 30, 70, recipient, 1)).succeeds();

    assertThat(chain.balance(recipient, token)).isEqualTo(67);
    assertReceived(token, 0, 3);
    assertThat(Ledger.getWithdrawnEvents(receipt).get(0).total).isEqualTo(70);
    assertThat(channel.account(token).aliceWithdrawn).isEqualTo(70);
    channel.deposit(alice, token, 1).succeeds();
  }

  @Test
  void aPartyWithdrawsWhatItWasPaidBeyondItsDeposit() {
    Half bobHalf = half(bob, 1, total(token, 0, 120));
    channel.withdraw(bobHalf, order(bob, token, 0, 120, recipient, 5)).succeeds();
    channel.close(half(alice, 1, paid(token, 80)), bobHalf, token).succeeds();

    assertThat(chain.balance(recipient, token)).isEqualTo(115);
    assertReceived(token, 20 + 5, 10);
  }

  @Test
  void anOrderThatNeverExecutedCostsNeitherItsSumNorItsFee() {
    Half half = half(alice, 1, total(token, 0, 70));
    channel.disputeThenSettle(half, channel.bobEmpty(), token).succeeds();
    channel.withdraw(half, order(alice, token, 0, 70, recipient, 9)).revertsWith("NotOpen");

    assertReceived(token, 100, 50);
  }

  @Test
  void aWithdrawalCountsAgainstAHalfThatIsOlderThanIt() {
    channel
        .withdraw(half(alice, 1, total(token, 0, 70)), order(alice, token, 0, 70, recipient, 0))
        .succeeds();
    channel.disputeThenSettle(channel.aliceEmpty(), channel.bobEmpty(), token).succeeds();

    assertReceived(token, 30, 50);
  }

  @Test
  void ordersExecuteOnceAndInTurn() {
    Half half = half(alice, 1, total(token, 0, 70));
    Call first = channel.withdraw(half, order(alice, token, 0, 30, recipient, 0));
    channel
        .withdraw(half, order(alice, token, 30, 70, recipient, 0))
        .revertsWith("WithdrawalOutOfOrder");
    first.succeeds();
    first.revertsWith("WithdrawalOutOfOrder");
  }

  @Test
  void anOrderMustStayWithinTheHalfAndMakeSense() {
    Half half = half(alice, 1, total(token, 0, 70));
    for (Withdrawal bad :
        List.of(
            order(alice, token, 0, 71, recipient, 0),
            order(alice, ETH, 0, 1, recipient, 0),
            order(alice, token, 0, 0, recipient, 0),
            order(alice, token, 0, 10, recipient, 11))) {
      channel.withdraw(half, bad).revertsWith("BadWithdrawal");
    }
    channel
        .withdraw(channel.aliceEmpty(), order(alice, token, 0, 1, recipient, 0))
        .revertsWith("BadWithdrawal");
    channel.withdraw(half, order(alice, token, 0, 1, Address.ZERO, 0)).revertsWith("BadRecipient");
    channel
        .withdraw(half, order(alice, token, 0, 1, ledger.address(), 0))
        .revertsWith("BadRecipient");
    channel.withdraw(half, order(bob, token, 0, 1, recipient, 0)).revertsWith("WrongPayer");
  }

  @Test
  void itTakesBothSignaturesOnTheHalfAndThePayersOnTheOrder() {
    Half half = half(alice, 1, total(token, 0, 70));
    Withdrawal order = order(alice, token, 0, 70, recipient, 0);
    Bytes32 digest = channel.params().digestOf(order);
    Ledger.Signature byAlice = Structs.signature(alice, digest);

    channel
        .withdraw(channel.signedBy(half, alice, alice), order, byAlice)
        .revertsWith("BadSignature");
    channel.withdraw(channel.signedBy(half, bob, bob), order, byAlice).revertsWith("BadSignature");
    channel
        .withdraw(channel.coSigned(half), order, Structs.signature(bob, digest))
        .revertsWith("BadSignature");
    channel
        .withdraw(channel.coSigned(half), order(alice, token, 0, 70, recipient, 70), byAlice)
        .revertsWith("BadSignature");
    channel
        .withdraw(channel.coSigned(half), order(alice, token, 0, 70, newAddress(), 0), byAlice)
        .revertsWith("BadSignature");
  }

  @Test
  void colludingPartiesCannotWithdrawAnotherChannelsFunds() {
    TestChannel other = TestChannel.between(ledger, newAddress(), newAddress(), random);
    other.deposit(other.alice(), token, 1_000).succeeds();

    channel
        .withdraw(half(alice, 1, total(token, 0, 150)), order(alice, token, 0, 150, recipient, 0))
        .succeeds();
    channel
        .withdraw(half(bob, 1, total(token, 0, 1)), order(bob, token, 0, 1, recipient, 0))
        .revertsWith("ExceedsHoldings");
  }

  @Test
  void aDisputeEndsWithdrawals() {
    Half half = half(alice, 1, total(token, 0, 70));
    channel.dispute(half, channel.bobEmpty()).succeeds();
    channel.withdraw(half, order(alice, token, 0, 70, recipient, 0)).revertsWith("NotOpen");
  }
}
