package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.List;
import org.junit.jupiter.api.Test;

class DepositIT extends OnAnvil {
  @Test
  void anyoneFundsEitherPartyAndLogsAndViewsGiveRunningTotals() {
    fund(token, 30, 5);
    var logged = Ledger.getDepositedEvents(channel.deposit(alice, token, 12).succeeds()).get(0);
    channel.deposit(bob, ETH, 7).succeeds();

    assertThat(logged.channelId).isEqualTo(channel.id());
    assertThat(Address.parse(logged.party)).isEqualTo(alice.address());
    assertThat(Address.parse(logged.asset)).isEqualTo(token);
    assertThat(logged.total).isEqualTo(42);
    assertThat(channel.account(token).aliceDeposited).isEqualTo(42);
    assertThat(channel.account(token).bobDeposited).isEqualTo(5);
    assertThat(channel.account(ETH).bobDeposited).isEqualTo(7);
    assertThat(channel.state().unpaidAssets).isEqualTo(2);
  }

  @Test
  void onlyTheFirstDepositLogsTheChannel() {
    assertThat(Ledger.getOpenedEvents(channel.deposit(alice, token, 1).succeeds())).hasSize(1);
    assertThat(Ledger.getOpenedEvents(channel.deposit(bob, ETH, 1).succeeds())).isEmpty();
  }

  @Test
  void aDepositMustNameAPartyAndBringSomething() {
    channel.deposit(PrivateKey.random(random), ETH, 1).revertsWith("NotAParty");
    channel.deposit(alice, ETH, 0).revertsWith("NothingArrived");
    channel.deposit(alice, token, 0).revertsWith("NothingArrived");
    assertThat(channel.deposit(alice, newAddress(), 1).mine().isStatusOK()).isFalse();
    assertThat(channel.state().status).isZero();
  }

  @Test
  void theValueSentMustMatchTheDeposit() {
    channel.deposit(alice, ETH, 10).value(BigInteger.ONE).revertsWith("WrongValue");
    channel.deposit(alice, ETH, 1).value(BigInteger.TEN).revertsWith("WrongValue");
    channel.deposit(alice, token, 10).value(BigInteger.TEN).revertsWith("WrongValue");
    assertThat(new Call(chain, ledger.address(), "0x").value(BigInteger.ONE).mine().isStatusOK())
        .isFalse();
  }

  @Test
  void aChannelThatWouldLoseItsFundsTakesNone() {
    Party good = channel.params().alice();
    for (Party bad :
        List.of(
            good,
            new Party(Address.ZERO, newAddress()),
            new Party(bob.address(), Address.ZERO),
            new Party(bob.address(), ledger.address()))) {
      channel
          .variant(ledger, good, bad, Bytes32.ZERO)
          .deposit(alice, ETH, 1)
          .revertsWith("BadChannel");
      channel
          .variant(ledger, bad, good, Bytes32.ZERO)
          .deposit(alice, ETH, 1)
          .revertsWith("BadChannel");
    }
  }

  @Test
  void theLargestDepositsArePaidOutWholeAndOneMoreUnitIsRefused() {
    BigInteger largest = BigInteger.ONE.shiftLeft(120).subtract(BigInteger.ONE);
    channel.deposit(alice, token, largest).succeeds();
    channel.deposit(bob, token, largest).succeeds();
    channel.deposit(bob, token, 1).revertsWith("DepositTooLarge");

    Half bobHalf = half(bob, 1, new Total(token, new Amount(largest), Amount.ZERO));
    channel.close(channel.aliceEmpty(), bobHalf, token).succeeds();

    assertThat(chain.balance(channel.alicePayout(), token)).isEqualTo(largest.shiftLeft(1));
  }

  @Test
  void aDisputedOrConcludedChannelTakesNoDeposit() {
    channel.dispute(channel.aliceEmpty(), channel.bobEmpty()).succeeds();
    channel.deposit(alice, ETH, 1).revertsWith("NotOpen");
    channel.close(channel.aliceEmpty(), channel.bobEmpty()).succeeds();
    channel.deposit(alice, ETH, 1).revertsWith("NotOpen");
  }

  @Test
  void everyDeploymentHasTheRuntimeCodeOfTheBuild() {
    for (Address deployed : List.of(ledger.address(), chain.deployLedger().contract())) {
      assertThat(chain.rpc("eth_getCode", deployed.toString(), "latest"))
          .isEqualTo(LedgerCode.RUNTIME);
    }
  }
}
