package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestrictionTest extends ThreeNodes {
  @ParameterizedTest
  @CsvSource({"PAUSED, CHANNEL_NOT_OPEN", "BANNED, COUNTERPARTY_REFUSED"})
  void noPaymentPassesInEitherDirectionUntilItIsLifted(Restriction restriction, Reason reason) {
    hub.restrictions.put(alice, restriction);
    List<Payment> refused =
        List.of(payBob(100), payDirectly(aliceEnd, 100), payDirectly(hubIn, 100));
    settle();
    assertThat(refused).extracting(Payment::failure).containsOnly(reason);

    hub.restrictions.clear();
    hub.restrictions.put(bob, restriction);
    Payment toBob = payBob(100);
    settle();
    assertThat(toBob.failure()).as("a third party learns nothing of it").isEqualTo(Reason.NO_ROUTE);
    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).isEmpty();

    hub.restrictions.clear();
    until(payBob(100)::isPaid);
    assertEndsInPeace();
    assertThat(gainOf(bob)).isEqualTo(100);
  }

  @Test
  void openLocksEndAndABannedPeerStillWithdrawsAndCloses() {
    Secret paid = world.newSecret();
    Secret cancelled = world.newSecret();
    Payment first = transfer(paid, 500);
    Payment second = transfer(cancelled, 200);
    Payment unanswered = transfer(world.newSecret(), 300);
    until(() -> locksOf(hubOut).size() == 3);

    hub.restrictions.put(alice, Restriction.BANNED);
    hub.restrictions.put(bob, Restriction.BANNED);
    bob.application().resolveTransfers(paid);
    bob.application().cancelTransfers(cancelled.hash());
    until(() -> !unanswered.isPending());
    assertThat(first.isPaid()).isTrue();
    assertThat(second.failure()).isEqualTo(Reason.CANCELLED);

    until(world.users.withdraw(bobEnd, TOKEN, Amount.of(DEPOSIT + 400), null)::isPaid);
    aliceEnd.tell(Input.Command.CLOSE);
    bobEnd.tell(Input.Command.CLOSE);
    until(
        () ->
            statusOf(aliceEnd) == ChannelStatus.CLOSED && statusOf(bobEnd) == ChannelStatus.CLOSED);

    assertEndsInPeace();
    assertThat(gainOf(alice)).isEqualTo(-502);
    assertThat(gainOf(bob)).as("what the withdrawal has left").isEqualTo(100 - DEPOSIT);
  }

  @Test
  void aForwardThatWaitedForItsPayeeIsNotSignedAfterTheBan() {
    hub.limits = new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 100, true, Amount.ZERO);
    Secret secret = invoice(500);
    bob.kill();
    Payment waiting = payInvoice(secret, 500);
    pass(3);
    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).hasSize(1);

    hub.restrictions.put(bob, Restriction.BANNED);
    bob.start();
    settle();

    assertThat(waiting.failure()).isEqualTo(Reason.NO_ROUTE);
    assertThat(hubOut.stored(ChannelEvent.UpdateSigned.class)).isEmpty();
    assertEndsInPeace();
  }

  @Test
  void aHubDepositsNothingForABannedPayee() {
    hub.limits =
        new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 100, true, Amount.of(300));
    payDirectly(hubOut, DEPOSIT);
    settle();

    hub.restrictions.put(bob, Restriction.BANNED);
    Payment payment = payBob(300);
    settle();

    assertThat(payment.failure()).isNotNull();
    assertThat(hubOut.state().onChain().deposited(hub.address(), TOKEN))
        .isEqualTo(Amount.of(DEPOSIT));
  }
}
