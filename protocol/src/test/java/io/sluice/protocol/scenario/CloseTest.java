package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.ChannelMessage.Close;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class CloseTest extends ThreeNodes {
  @Test
  void closeWaitsForTheOpenLocksAndTakesNoNewPayment() {
    Secret secret = world.newSecret();
    Payment open = transfer(secret, 500);
    pass(1);
    aliceEnd.tell(Input.Command.CLOSE);
    Payment late = payDirectly(aliceEnd, 1);
    pass(10);
    assertThat(late.failure()).isEqualTo(Reason.CHANNEL_NOT_OPEN);
    assertThat(world.chain.executed(LedgerCall.Close.class)).isEmpty();

    bob.application().resolveTransfers(secret);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);
    assertThat(open.isPaid()).isTrue();
    assertThat(gainOf(alice)).isEqualTo(-502);
  }

  @Test
  void afterSigningCloseNothingElseIsSignedAndAnUnfinishedCloseIsDisputed() {
    payDirectly(aliceEnd, 100);
    settle();
    Forger cheater = takeOver(aliceEnd);
    aliceEnd.send(new Close(aliceEnd.id(), 1, null));
    pass(1);
    assertThat(lastSent(hubIn, Close.class).signature()).isNotNull();

    aliceEnd.send(
        new ChannelMessage.Reject(
            aliceEnd.id(), 0, -1, Reason.CANCELLED.because("no close after all"), false));
    restart(hub);
    pass(1);
    cheater.offer(List.of(new Operation.Pay(TOKEN, Amount.of(50))));
    Payment ours = payDirectly(hubIn, 1);
    until(() -> statusOf(hubIn) == ChannelStatus.CLOSED);

    assertThat(sent(hubIn, ChannelMessage.Accept.class)).hasSize(1);
    assertThat(ours.failure()).isEqualTo(Reason.CHANNEL_NOT_OPEN);
    assertThat(world.chain.executed(LedgerCall.Dispute.class)).hasSize(1);
    assertThat(gainOf(alice)).isEqualTo(-100);
  }

  @Test
  void otherSideSubmitsTheCloseForAPeerWithNoGas() {
    alice.gas().block(true);
    aliceEnd.tell(Input.Command.CLOSE);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);

    assertEndsInPeace();
  }

  @Test
  void unfundedChannelClosesInPeaceThoughItsLastSignatureIsLost() {
    ChannelHost empty = world.open(alice, bob);
    MessageFilter signatures =
        world.network.filter(
            inFlight ->
                inFlight.from() == empty
                    && inFlight.messages().get(0) instanceof Close close
                    && close.signature() != null);
    empty.tell(Input.Command.CLOSE);
    until(() -> statusOf(empty) == ChannelStatus.CLOSED);
    pass(5);
    signatures.lift();
    pass(10);

    assertThat(statusOf(empty.other())).isEqualTo(ChannelStatus.CLOSED);
    assertEndsInPeace();
  }

  @Test
  void assetThatArrivesJustBeforeTheCloseIsPaidOutAfterIt() {
    world.chain.mineNext(
        bob,
        new LedgerCall.Deposit(
            aliceEnd.state().params(), alice.address(), Settings.COIN, Amount.of(70)));
    aliceEnd.tell(Input.Command.CLOSE);

    assertEndsInPeace();
    assertThat(world.chain.executed(LedgerCall.Settle.class))
        .extracting(LedgerCall.Settle::assets)
        .containsExactly(List.of(Settings.COIN));
  }

  @Test
  void depositorLeavesAloneWhenTheOtherSideNeverSigned() {
    takeOver(hubIn);
    aliceEnd.tell(Input.Command.DISPUTE);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);

    assertThat(gainOf(alice)).isZero();
  }

  @Test
  void otherSideWaitsForTheDisputersPayoutAndThenSendsItsOwn() {
    payDirectly(aliceEnd, 100);
    settle();
    aliceEnd.tell(Input.Command.DISPUTE);
    until(() -> hubIn.state().onChain().dispute() != null);
    alice.gas().block(true);
    Instant turn =
        hubIn.state().onChain().dispute().deadline().plus(Settings.TIMING.minDisputeTimeout());

    passTo(turn);
    assertThat(world.chain.executed(LedgerCall.Settle.class)).isEmpty();

    pass(Settings.TIMING.minDisputeTimeout().toSeconds());
    assertThat(world.chain.executed(LedgerCall.Settle.class)).hasSize(1);
  }

  @Test
  void staleDisputeIsAnsweredWithTheNewestHalvesAndNoMoreAreSigned() {
    payDirectly(aliceEnd, 100);
    settle();
    SignedHalf old = aliceEnd.state().outgoing().base();
    payDirectly(aliceEnd, 900);
    payDirectly(hubIn, 30);
    settle();
    Forger cheater = takeOver(aliceEnd);
    cheater.dispute(old, SignedHalf.empty(hub.address()));
    until(() -> statusOf(hubIn) == ChannelStatus.DISPUTED);
    cheater.offer(List.of(new Operation.Pay(TOKEN, Amount.of(5))));

    assertNobodyIsShort();
    assertThat(sent(hubIn, ChannelMessage.Accept.class)).hasSize(2);
    assertThat(gainOf(hub)).isEqualTo(970);
  }

  @Test
  void disputeRevealsTheKnownIncomingSecretsAtOnce() {
    filter(hubIn, ChannelMessage.Resolve.class);
    Secret secret = invoice(500);
    Payment payment = payInvoice(secret, 500);
    pass(1);
    aliceEnd.tell(Input.Command.DISPUTE);
    pass(25);

    assertThat(world.chain.ledger().revealOf(secret.hash())).isPresent();
    assertNobodyIsShort();
    assertThat(payment.isPaid()).isTrue();
    assertThat(gainOf(hub)).isEqualTo(2);
  }

  @Test
  void halvesOnChainDecideThePaymentsThatWereNeverAnswered() {
    filter(hubIn, ChannelMessage.Accept.class);
    filter(bobEnd, ChannelMessage.Update.class);
    Payment taken = payDirectly(aliceEnd, 100);
    Payment unheard = payDirectly(bobEnd, 100);
    pass(1);
    aliceEnd.tell(Input.Command.DISPUTE);
    bobEnd.tell(Input.Command.DISPUTE);
    pass(Settings.DISPUTE_TIMEOUT.toSeconds());
    assertThat(List.of(taken, unheard)).allMatch(Payment::isPending);

    assertNobodyIsShort();
    assertThat(taken.isPaid()).isTrue();
    assertThat(unheard.failure()).isEqualTo(Reason.CHANNEL_NOT_OPEN);
    assertThat(List.of(gainOf(alice), gainOf(bob))).containsExactly(-100L, 0L);
  }

  @Test
  void closeThatNeverComesToASignatureEndsInADispute() {
    takeOver(aliceEnd);
    aliceEnd.send(new Close(aliceEnd.id(), 99, null));

    until(() -> statusOf(hubIn) == ChannelStatus.CLOSED);

    assertThat(world.chain.executed(LedgerCall.Dispute.class)).hasSize(1);
  }

  @Test
  void emptyChannelCannotBeKeptBusyByACloseThatNeverEnds() {
    ChannelHost empty = world.open(alice, hub);
    settle();
    takeOver(empty);
    empty.tell(Input.Signal.CONNECTED);
    pass(1);
    empty.send(new Close(empty.id(), 99, null));

    pass(Settings.TIMING.minDisputeTimeout().toSeconds() + 6);

    assertThat(statusOf(empty.other())).isEqualTo(ChannelStatus.CLOSED);
    assertThat(empty.other().state().isBusy()).isFalse();
  }
}
