package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.it.contract.Odd.Manner;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PayoutIT extends OnAnvil {
  private Odd.Recipient recipient;

  @BeforeEach
  void payAliceAtAContract() {
    recipient = Odd.Recipient.deploy(chain, Manner.ACCEPTS);
    useChannelPaying(recipient.address(), newAddress());
    fund(ETH, 100, 50);
  }

  @ParameterizedTest
  @EnumSource(names = {"REVERTS", "BURNS_ALL_GAS", "REVERTS_WITH_HUGE_DATA"})
  void aRecipientThatTurnsBadAfterTheGasEstimateHoldsUpNobody(Manner manner) {
    Call close = close();
    close.gas(close.estimateGas());
    recipient.become(manner);

    close.succeeds();

    assertReceived(ETH, 0, 50);
    assertThat(ledger.creditOf(recipient.address(), ETH)).isEqualTo(100);
  }

  @Test
  void noGasLimitTurnsAGoodPayoutIntoACredit() {
    recipient.become(Manner.NEEDS_MUCH_GAS);
    Call close = close();
    close.gas(300_000).revertsWith("TooLittleGas");

    long limit = 60_000;
    while (!close.gas(limit).mine().isStatusOK()) {
      limit += 5_000;
      assertThat(limit).isLessThan(1_000_000);
    }

    assertReceived(ETH, 100, 50);
  }

  @Test
  void aFailedWithdrawalIsCreditedToItsRecipientAndTheFeeIsStillPaid() {
    recipient.become(Manner.REVERTS);
    channel
        .withdraw(
            half(alice, 1, total(ETH, 0, 40)), order(alice, ETH, 0, 40, recipient.address(), 3))
        .succeeds();
    assertReceived(ETH, 0, 3);
    assertThat(ledger.creditOf(recipient.address(), ETH)).isEqualTo(37);

    close().succeeds();

    assertThat(ledger.creditOf(recipient.address(), ETH)).isEqualTo(97);
  }

  @Test
  void onlyItsOwnerSendsACreditElsewhere() {
    recipient.become(Manner.REVERTS);
    close().succeeds();
    Address owner = recipient.address();
    Address elsewhere = newAddress();

    ledger.claim(owner, ETH, elsewhere).revertsWith("NotAllowed");
    ledger.claim(owner, ETH, Address.ZERO).from(owner).revertsWith("BadRecipient");
    ledger.claim(owner, ETH, elsewhere).from(owner).succeeds();

    assertThat(chain.balance(elsewhere, ETH)).isEqualTo(100);
    assertThat(ledger.creditOf(owner, ETH)).isZero();
  }

  @Test
  void aRecipientThatReplaysTheCallIsPaidOnce() {
    recipient.become(Manner.CALLS_BACK);
    recipient.callBackWith(close());

    close().succeeds();

    assertThat(recipient.answer()).isEqualTo(Call.selectorOf("ReentrancyGuardReentrantCall"));
    assertReceived(ETH, 100, 50);
  }

  @Test
  void nobodyButTheLedgerCallsItsTransferEvenDuringAPayout() {
    Call theft =
        ledger.call(
            ledger
                .wrapper()
                .isolatedTransfer(newAddress().toString(), ETH.toString(), BigInteger.ONE));
    theft.revertsWith("NotAllowed");
    recipient.become(Manner.CALLS_BACK);
    recipient.callBackWith(theft);

    close().succeeds();

    assertThat(recipient.answer()).isEqualTo(Call.selectorOf("NotAllowed"));
  }

  private Call close() {
    return channel.close(channel.aliceEmpty(), channel.bobEmpty(), ETH);
  }
}
