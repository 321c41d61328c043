package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.it.contract.Odd.Quirk;
import io.sluice.protocol.value.Address;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class OddTokenIT extends OnAnvil {
  @ParameterizedTest
  @EnumSource(names = {"RETURNS_NOTHING", "NEEDS_ZERO_ALLOWANCE_FIRST"})
  void aHarmlessQuirkChangesNothing(Quirk quirk) {
    Address odd = Odd.Token.deploy(ledger, quirk).address();
    fund(odd, 100, 50);
    channel.disputeThenSettle(half(alice, 1, paid(odd, 30)), channel.bobEmpty(), odd).succeeds();

    assertReceived(odd, 70, 80);
  }

  @ParameterizedTest
  @EnumSource(names = {"RETURNS_FALSE", "MOVES_THEN_RETURNS_FALSE"})
  void aDepositThatReturnsFalseReverts(Quirk quirk) {
    Address odd = Odd.Token.deploy(ledger, quirk).address();
    channel.deposit(alice, odd, 100).revertsWith("SafeERC20FailedOperation(address)");
  }

  @Test
  void twoChannelsInATokenWithAFeeAreCreditedWhatArrivedAndBothSettle() {
    Address odd = Odd.Token.deploy(ledger, Quirk.TAKES_ONE_PERCENT).address();
    List<TestChannel> both =
        List.of(channel, TestChannel.between(ledger, newAddress(), newAddress(), random));
    both.forEach(each -> each.deposit(each.alice(), odd, 100).succeeds());

    for (TestChannel each : both) {
      assertThat(each.account(odd).aliceDeposited).isEqualTo(99);
      each.disputeThenSettle(each.aliceEmpty(), each.bobEmpty(), odd).succeeds();
      assertThat(chain.balance(each.alicePayout(), odd)).isEqualTo(99);
    }
    assertThat(chain.balance(ledger.address(), odd)).isZero();
  }

  @Test
  void aBlockedPartyDoesNotHoldUpTheOtherAndIsPaidLater() {
    Odd.Token odd = Odd.Token.deploy(ledger, Quirk.NONE);
    fund(odd.address(), 100, 50);
    odd.block(channel.alicePayout(), true);
    channel.disputeThenSettle(channel.aliceEmpty(), channel.bobEmpty(), odd.address()).succeeds();
    assertReceived(odd.address(), 0, 50);

    Call claim = ledger.claim(channel.alicePayout(), odd.address(), channel.alicePayout());
    claim.revertsWith("Refused");
    odd.block(channel.alicePayout(), false);
    claim.succeeds();
    claim.revertsWith("NothingToClaim");

    assertReceived(odd.address(), 100, 50);
  }

  @ParameterizedTest
  @EnumSource(names = {"RETURNS_FALSE", "MOVES_THEN_RETURNS_FALSE", "BURNS_ALL_GAS"})
  void aTokenThatBreaksHoldsUpNoOtherAndIsNotPaidTwice(Quirk quirk) {
    Odd.Token odd = Odd.Token.deploy(ledger, Quirk.NONE);
    fund(odd.address(), 100, 50);
    fund(token, 7, 3);
    odd.become(quirk);

    Call close = channel.close(channel.aliceEmpty(), channel.bobEmpty(), odd.address(), token);
    close.gas(close.estimateGas()).succeeds();

    assertReceived(token, 7, 3);
    assertReceived(odd.address(), 0, 0);
    assertThat(ledger.creditOf(channel.alicePayout(), odd.address())).isEqualTo(100);
    assertThat(ledger.creditOf(channel.bobPayout(), odd.address())).isEqualTo(50);
  }

  @Test
  void aTokenCannotReenterToHaveOneTransferCountedTwiceOrTheChannelEndedUnderIt() {
    Odd.Token odd = Odd.Token.deploy(ledger, Quirk.CALLS_BACK);
    for (Call inner :
        List.of(
            channel.deposit(alice, odd.address(), 100),
            channel.dispute(channel.aliceEmpty(), channel.bobEmpty()),
            channel.settle(channel.aliceEmpty(), channel.bobEmpty()),
            channel.withdraw(channel.aliceEmpty(), order(alice, ETH, 0, 1, newAddress(), 0)),
            channel.close(channel.aliceEmpty(), channel.bobEmpty()),
            ledger.claim(odd.address(), ETH, odd.address()))) {
      odd.callBackWith(inner);
      channel.deposit(alice, odd.address(), 100).succeeds();
      assertThat(odd.answer()).isEqualTo(Call.selectorOf("ReentrancyGuardReentrantCall"));
    }
  }
}
