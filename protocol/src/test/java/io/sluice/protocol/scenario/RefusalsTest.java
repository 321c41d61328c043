package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.Refusal;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Which failed forwards a hub counts as its own refusals, and at what fee. */
class RefusalsTest extends ThreeNodes {
  @Test
  void refusalAtTheOutgoingChannelCountsOnceWithItsFeeThoughItsMessagesAreRepeated() {
    hub.limits = new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 50, false, Amount.ZERO);
    Payment payment = payBob(6_000);
    settle();
    RelayMessage.Forward forward = lastSent(hubIn, RelayMessage.Forward.class);
    hubOut.tell(new Input.FromRelay(List.of(forward, forward)));
    hubIn.tell(new Input.FromRelay(List.of(lastSent(hubOut, RelayMessage.ForwardEnded.class))));
    restart(hub);
    pass(5);

    assertThat(payment.failure()).isEqualTo(Reason.NO_CAPACITY);
    assertThat(hub.refusals).hasSize(1);
    Refusal refusal = hub.refusals.get(0);
    assertThat(refusal.failure().reason()).isEqualTo(Reason.NO_CAPACITY);
    assertThat(List.of(refusal.incoming(), refusal.outgoing()))
        .containsExactly(hubIn.id(), hubOut.id());
    assertThat(List.of(refusal.amount(), refusal.fee()))
        .containsExactly(Amount.of(6_000), Amount.of(7));
  }

  @Test
  void refusalAtTheIncomingChannelCountsAndCostsNoFeeWithoutARoute() {
    Node stranger = world.peer("stranger");
    world.users.send(
        new Users.Transfer(
            List.of(alice, hub, stranger),
            TOKEN,
            Amount.of(100),
            world.newSecret().hash(),
            LockNote.Purpose.TRANSFER,
            LOCK_LIFE));
    settle();

    assertThat(hub.refusals)
        .singleElement()
        .matches(refusal -> refusal.failure().reason() == Reason.NO_ROUTE)
        .matches(refusal -> refusal.outgoing() == null && refusal.fee().isZero());
  }

  @Test
  void forwardThatWaitsInVainForItsPayeeCountsAndGivesNoStrike() {
    hub.limits = new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 100, true, Amount.ZERO);
    Secret secret = invoice(100);
    bob.kill();
    pass(1);
    Payment payment = payInvoice(secret, 100);
    until(() -> !payment.isPending());

    assertThat(hub.refusals)
        .map(refusal -> refusal.failure().reason())
        .containsExactly(Reason.PEER_OFFLINE);
    assertThat(hubIn.stored(ChannelEvent.StrikesChanged.class)).isEmpty();
  }

  @Test
  void neitherAPaymentNorWhatThePayeeSaysCounts() {
    Payment paid = payBob(100);
    Payment unknown = payInvoice(world.newSecret(), 100);
    settle();
    Payment held = transfer(world.newSecret(), 100);
    until(() -> !locksOf(hubOut).isEmpty());
    Outcome lie = new Outcome.Failed(Reason.NO_GAS.because("says the payee").at(hub.address()));
    bobEnd.send(
        new ChannelMessage.Resolve(
            bobEnd.id(), List.of(new ChannelMessage.Resolution(locksOf(hubOut).get(0).id(), lie))));
    until(() -> !held.isPending());

    assertThat(paid.isPaid()).isTrue();
    assertThat(unknown.failure()).isEqualTo(Reason.UNKNOWN_INVOICE);
    assertThat(held.failure()).isEqualTo(Reason.NO_GAS);
    assertThat(hub.refusals).isEmpty();
  }
}
