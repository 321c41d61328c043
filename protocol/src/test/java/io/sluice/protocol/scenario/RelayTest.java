package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.ForwardId;
import io.sluice.protocol.relay.RelayMessage.Forward;
import io.sluice.protocol.relay.RelayMessage.ForwardEnded;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RelayTest extends ThreeNodes {
  @Test
  void forwardIsRepeatedAfterARestartToTheChannelThatWasChosenFirst() {
    MessageFilter forwards = filter(hubIn, Forward.class);
    Payment payment = payBob(500);
    pass(1);
    ChannelHost richer = open(hub, bob);
    world.users.deposit(richer, TOKEN, Amount.of(DEPOSIT));
    pass(14);
    assertThat(richer.state().available(TOKEN)).isGreaterThan(hubOut.state().available(TOKEN));
    hub.kill();
    forwards.lift();
    hub.start();
    until(payment::isPaid);
    settle();

    assertThat(List.of(paidBy(hubOut), paidBy(richer))).containsExactly(500L, 0L);
  }

  @Test
  void lateCopyOfARefusedForwardIsNotTakenAlsoAfterARestart() {
    Secret secret = world.newSecret();
    bob.application().resolveTransfers(secret);
    world.network.cut(hub, bob);
    Payment payment = transfer(secret, 500);
    settle();
    assertThat(payment.failure()).isEqualTo(Reason.PEER_OFFLINE);
    world.network.mend(hub, bob);
    restart(hub);
    repeat(lastSent(hubIn, Forward.class));

    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).isEmpty();
  }

  @Test
  void lateCopyOfAFinishedForwardIsNotPaidAgainBeforeOrAfterItsMarkExpires() {
    Secret secret = world.newSecret();
    bob.application().resolveTransfers(secret);
    transfer(secret, 500);
    settle();
    Forward forward = lastSent(hubIn, Forward.class);
    repeat(forward);
    passTo(forward.hop().expiry().plusSeconds(10));
    hubOut.tell(Input.Signal.TICK);
    pass(1);
    assertThat(hubOut.state().forwards().marks()).isEmpty();
    repeat(forward);

    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).hasSize(1);
  }

  @Test
  void forwardThatIsRefusedUnderTheMarkExtendsItToItsOwnExpiry() {
    Forward shortLived = forward(2, 35);
    Forward longLived = forward(1, 150);
    repeat(shortLived);
    repeat(longLived);
    assertThat(lastSent(hubOut, ForwardEnded.class).id()).isEqualTo(longLived.id());
    pass(60);
    hubOut.tell(Input.Signal.TICK);
    repeat(longLived);

    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).hasSize(1);
  }

  @Test
  void forwardThatOvertakesALostOneWaitsForItAndBothArePaid() {
    MessageFilter forwards = filter(hubIn, Forward.class);
    Payment first = payBob(500);
    until(() -> !forwards.caught().isEmpty());
    forwards.lift();
    Payment second = payBob(600);
    settle();

    assertThat(List.of(first, second)).allMatch(Payment::isPaid);
  }

  @Test
  void twoLocksWithOneHashAreTwoForwards() {
    Secret secret = world.newSecret();
    bob.application().resolveTransfers(secret);
    transfer(secret, 500);
    transfer(secret, 500);
    settle();

    assertThat(List.of(paidBy(aliceEnd), paidBy(hubOut))).containsExactly(1004L, 1000L);
  }

  @Test
  void secretOutlivesThePaidLockItsChannelAndARestartUntilItIsStoredUpstream() {
    // The secret is on chain before the lock, and in no recent log.
    Secret secret = world.newSecret();
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(secret)));
    pass(100);
    MessageFilter secrets = filter(hubOut, ForwardEnded.class);
    Payment payment = transfer(secret, 500);
    until(() -> paidBy(hubOut) == 500);
    bobEnd.tell(Input.Command.CLOSE);
    until(() -> statusOf(hubOut) == ChannelStatus.CLOSED);
    hub.kill();
    secrets.lift();
    assertThat(payment.isPending()).isTrue();
    hub.start();
    settle();

    assertThat(payment.isPaid()).isTrue();
    assertThat(hubOut.state().forwards().secrets()).isEmpty();
    assertEndsInPeace();
    assertThat(gainOf(hub)).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void payeeThatKeepsASignedLockAndEnforcesItOnChainCostsTheHubNothing(boolean rejects) {
    Forger payee = takeOver(bobEnd);
    Secret secret = invoice(500);
    payInvoice(secret, 500);
    pass(1);
    ChannelMessage.Update update = lastSent(hubOut, ChannelMessage.Update.class);
    if (rejects) {
      payee.reject(update, 0, false);
    }
    SignedHalf kept = payee.coSignInSecret(update);
    Instant expiry = kept.half().locks().get(0).expiry();
    payee.revealJustBefore(expiry, secret);
    passTo(expiry.minusSeconds(4));
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Forwarding.class);
    payee.dispute(bobEnd.state().outgoing().base(), kept);

    assertNobodyIsShort();
    assertThat(List.of(gainOf(hub), gainOf(bob))).containsExactly(2L, 500L);
  }

  @Test
  void payeeThatAsksToCancelAndThenRevealsCostsTheHubNothing() {
    Secret secret = world.newSecret();
    transfer(secret, 500);
    until(() -> !locksOf(hubOut).isEmpty());
    Forger payee = takeOver(bobEnd);
    payee.resolve(1, new Outcome.Failed(Reason.CANCELLED.because("so it says")));
    payee.revealJustBefore(locksOf(hubOut).get(0).expiry(), secret);
    pass(20);
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Forwarding.class);

    assertNobodyIsShort();
    assertThat(List.of(gainOf(hub), gainOf(bob))).containsExactly(2L, 500L);
  }

  @Test
  void knownSecretWinsOverALateRefusal() {
    MessageFilter resolves = filter(hubIn, ChannelMessage.Resolve.class);
    Payment payment = payBob(500);
    until(() -> hubOut.stored(ChannelEvent.SecretHandedOver.class).size() == 1);
    repeat(lastSent(hubIn, Forward.class));
    assertThat(lastSent(hubOut, ForwardEnded.class).outcome()).isInstanceOf(Outcome.Failed.class);
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Claimed.class);

    resolves.lift();
    until(payment::isPaid);
  }

  private Forward forward(long lockId, long lifeSeconds) {
    Instant expiry = world.steps.now().plusSeconds(lifeSeconds);
    Hop hop = new Hop(bob.address(), new Asset(Settings.LEDGER, TOKEN), Amount.of(500), expiry);
    return new Forward(
        new ForwardId(hubIn.id(), lockId),
        0,
        hop,
        world.newSecret().hash(),
        LockNote.NONE,
        expiry.plus(Settings.TIMING.hopGap()),
        false);
  }

  private void repeat(Forward forward) {
    pass(1);
    hubOut.tell(new Input.FromRelay(List.of(forward)));
    pass(1);
  }
}
