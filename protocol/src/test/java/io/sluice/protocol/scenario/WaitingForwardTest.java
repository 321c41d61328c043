package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.Router;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Forwards that wait for their payee or for the hub's deposit, and those from another chain. */
class WaitingForwardTest extends Scene {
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
    assertThat(world.agenda.now()).isBefore(expiry.minus(Settings.TIMING.hopGap()));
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
    bob.carried = Map.of(TOKEN, Settings.RULES.withUnsecuredLimit(Amount.of(500)));
    bob.watcher().setGas(false);

    Payment within = transfer(world.newSecret(), 500);
    Payment beyond = transfer(world.newSecret(), 20);
    pass(1);

    assertThat(within.isPending()).isTrue();
    assertThat(beyond.failure()).isEqualTo(Reason.NO_GAS);
  }

  @Test
  void forwardFromAnotherChainIsCappedAndIsNotPaidWhileThatChainIsHalted() {
    hub.incomingChain = new Router.OtherChain(Settings.TIMING, ChainView.UNKNOWN);
    hub.crossChainLimit = Amount.of(500);

    Payment tooLarge = payBob(501);
    payBob(500);
    pass(5);
    assertThat(tooLarge.failure()).isEqualTo(Reason.NO_CAPACITY);
    assertThat(paidBy(hubOut)).isZero();

    hub.incomingChain = new Router.OtherChain(Settings.TIMING, hub.watcher().view());
    pass(5);
    assertThat(paidBy(hubOut)).isEqualTo(500);
  }

  @Test
  void secretOfAForwardToAnotherChainIsRevealedWithTheWholeGapLeft() {
    Secret secret = invoice(500);
    Instant outgoingExpiry = world.agenda.now().plusSeconds(40);
    Hop hop =
        new Hop(
            bob.address(),
            new Asset(new LedgerId(2, Settings.LEDGER.contract()), TOKEN),
            Amount.of(500),
            outgoingExpiry);
    hub.rate = Rate.parse("1");
    trap(hubIn, ChannelMessage.Resolve.class);

    world.users.send(
        toBob(secret, 500, LockNote.Purpose.INVOICE),
        new LockPlan(Amount.of(502), outgoingExpiry.plusSeconds(100), List.of(hop)));
    until(() -> world.chain.ledger().revealOf(secret.hash()).isPresent());

    assertThat(world.agenda.now()).isBetween(outgoingExpiry, outgoingExpiry.plusSeconds(12));
  }

  private void hold(long fundable) {
    hub.limits =
        new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 100, true, Amount.of(fundable));
  }
}
