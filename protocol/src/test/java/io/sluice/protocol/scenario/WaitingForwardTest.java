package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** Forwards that wait for their payee or for the hub's deposit. */
class WaitingForwardTest extends ThreeNodes {
  @Test
  void forwardIsDeliveredWhenItsPayeeReturnsEvenAcrossARestartOfTheHub() {
    hold(0);
    Secret secret = invoice(500);
    bob.kill();
    Payment payment = payInvoice(secret, 500);
    pass(3);
    restart(hub);
    pass(3);
    assertThat(payment.isPending()).isTrue();

    bob.start();

    until(payment::isPaid);
    assertEndsInPeace();
  }

  @Test
  void forwardToAPayeeThatStaysAwayFailsBeforeThePayersLockExpires() {
    hold(0);
    bob.kill();
    Payment payment = transfer(world.newSecret(), 500);
    pass(1);
    Instant expiry = locksOf(aliceEnd).get(0).expiry();

    until(() -> !payment.isPending());

    assertThat(payment.failure()).isEqualTo(Reason.PEER_OFFLINE);
    assertThat(world.steps.now()).isBefore(expiry.minus(Settings.TIMING.hopGap()));
    assertThat(sent(hubOut, ChannelMessage.Update.class)).isEmpty();
  }

  @Test
  void forwardWaitsForADepositOnlyIfTheHubWillMakeIt() {
    hold(300);
    payDirectly(hubOut, DEPOSIT);
    settle();

    Payment tooLarge = payBob(301);
    Payment funded = payBob(300);
    settle();

    assertThat(tooLarge.failure()).isEqualTo(Reason.NO_CAPACITY);
    assertThat(funded.isPaid()).isTrue();
    assertEndsInPeace();
  }

  @Test
  void payeeWithNoGasCapsTheLocksThatItCouldNotEnforce() {
    bob.unsecuredLimit = Amount.of(500);
    bob.gas().block(true);
    filter(bobEnd, ChannelMessage.Resolve.class);

    payBob(500);
    payBob(20);
    pass(1);

    assertThat(bobEnd.state().incoming().locks().values())
        .extracting(IncomingLock::handling)
        .satisfiesExactly(
            within -> assertThat(within).isInstanceOf(Handling.Asked.class),
            beyond ->
                assertThat(((Handling.Failed) beyond).failure().reason()).isEqualTo(Reason.NO_GAS));
  }

  private void hold(long fundable) {
    hub.limits =
        new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 100, true, Amount.of(fundable));
  }
}
