package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.rules.ForgottenChannel;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Disk;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FreezeTest extends ThreeNodes {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void restoredChannelIsFrozenAndItsOldHalfNeverReachesTheChain(boolean hubIsOnline) {
    Disk backup = backUpAndPayThrice();
    if (!hubIsOnline) {
      hub.kill();
    }
    restore(alice, backup);

    assertThat(refusalOf(aliceEnd, Input.Command.DISPUTE)).contains(Reason.CHANNEL_NOT_OPEN);
    assertThat(refusalOf(aliceEnd, Input.Command.CLOSE)).contains(Reason.CHANNEL_NOT_OPEN);
    pass(2 * Settings.DISPUTE_TIMEOUT.toSeconds());
    assertThat(statusOf(aliceEnd)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(world.chain.executed(LedgerCall.Dispute.class)).isEmpty();
    assertThat(paidBy(aliceEnd)).isEqualTo(hubIsOnline ? 400 : 100);
  }

  @Test
  void forgottenSignatureInASyncFreezesTheChannelBeforeItSigns() {
    Disk backup = backUpAndPayThrice();
    int updates = sent(aliceEnd, Update.class).size();
    alice.rollBack(backup);
    alice.start();
    payDirectly(aliceEnd, 7);
    pass(5);

    assertThat(statusOf(aliceEnd)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(sent(aliceEnd, Update.class)).hasSize(updates);
    assertEndsInPeace();
  }

  @Test
  void forgottenSignatureInOneChannelFreezesTheOthers() {
    Disk backup = hub.backup();
    payDirectly(aliceEnd, 100);
    settle();

    hub.rollBack(backup);
    hub.start();
    pass(5);

    assertThat(List.of(statusOf(hubIn), statusOf(hubOut))).containsOnly(ChannelStatus.FROZEN);
    assertEndsInPeace();
  }

  @Test
  void forgottenCloseOnChainFreezesTheOtherChannels() {
    Disk backup = hub.backup();
    aliceEnd.tell(Input.Command.CLOSE);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);

    hub.rollBack(backup);
    hub.start();

    until(() -> statusOf(hubOut) == ChannelStatus.FROZEN);
    assertEndsInPeace();
  }

  @Test
  void onlyAForgottenChannelThatCarriedFundsIsASignOfOldData() {
    Half nothing = Operation.applyAll(Half.empty(alice.address()), List.of(), 1);
    Half paid = Operation.applyAll(nothing, List.of(new Operation.Pay(TOKEN, Amount.of(1))), 2);
    Forger forger = takeOver(hubIn);
    SignedHalf none = SignedHalf.empty(hub.address());
    BiPredicate<Half, Signature> isSign =
        (half, signature) ->
            ForgottenChannel.isShownBy(
                new ChannelMessage.Sync(
                    hubIn.id(), new SignedHalf(half, signature, signature), none, false),
                hubIn.state().params().ledger(),
                aliceEnd.state().counterpartyKey());

    assertThat(isSign.test(paid, forger.sign(paid))).isTrue();
    assertThat(isSign.test(paid, forger.sign(nothing))).isFalse();
    assertThat(isSign.test(nothing, forger.sign(nothing))).isFalse();
  }

  @Test
  void halfThatWasHeldBackFromAKnownLossFreezesNoOtherChannelOfAHub() {
    Disk backup = hub.backup();
    payDirectly(aliceEnd, 100);
    settle();
    alice.kill();
    restore(hub, backup);
    hub.hosts().forEach(end -> end.tell(Input.Command.RESUME));
    pass(1);

    alice.start();
    pass(5);

    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(statusOf(hubOut)).isEqualTo(ChannelStatus.OPEN);
  }

  @Test
  void channelResumedToCloseTakesTheHalvesOfAPartyThatConnectsLater() {
    Disk backup = hub.backup();
    payDirectly(aliceEnd, 100);
    settle();
    alice.kill();
    restore(hub, backup);
    hubIn.tell(Input.Command.RESUME_TO_CLOSE);
    pass(1);

    alice.start();

    until(() -> statusOf(hubIn) == ChannelStatus.CLOSED);
    assertThat(gainOf(alice)).isEqualTo(-100);
    assertThat(world.chain.executed(LedgerCall.Dispute.class)).isEmpty();
  }

  @Test
  void disputeOnUnnoticedOldDataWaitsForASync() {
    Disk backup = backUpAndPayThrice();
    alice.rollBack(backup);
    alice.start();
    MessageFilter syncs = filter(hubIn, ChannelMessage.Sync.class);
    aliceEnd.tell(Input.Command.DISPUTE);
    pass(1);
    syncs.lift();

    pass(60);

    assertThat(statusOf(aliceEnd)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(world.chain.executed(LedgerCall.Dispute.class)).isEmpty();
  }

  @Test
  void paymentWhoseIdAnAdoptedLockTakesStillEnds() {
    Disk backup = alice.backup();
    transfer(world.newSecret(), 500);
    pass(1);
    alice.rollBack(backup);
    alice.start();
    Payment payment = payBob(300);
    pass(5);

    assertThat(payment.failure()).isEqualTo(Reason.HISTORY_LOST);
    assertEndsInPeace();
  }

  @Test
  void nodeWithOnlyItsKeyIsFrozenAndThenLeavesWithTheHalvesOfItsPeer() {
    backUpAndPayThrice();
    alice.rollBack(alice.findChannelsOnChain());
    alice.start();
    settle();
    assertThat(refusalOf(aliceEnd, Input.Command.DISPUTE)).contains(Reason.CHANNEL_NOT_OPEN);

    aliceEnd.tell(Input.Command.RESUME);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);
    assertThat(gainOf(alice)).isEqualTo(-400);
    assertEndsInPeace();
  }

  @Test
  void hubForwardsNothingOutOfAChannelThatItKnowsOnlyFromTheChain() {
    hub.rollBack(hub.findChannelsOnChain());
    hub.start();
    settle();
    ChannelHost real = open(hub, bob);
    settle();
    filter(hubIn, ChannelMessage.Close.class);
    hubIn.tell(Input.Command.RESUME);
    Payment payment = payBob(500);
    pass(10);

    assertThat(real.stored(ChannelEvent.IntentQueued.class)).isEmpty();
    assertThat(payment.failure()).isEqualTo(Reason.CHANNEL_NOT_OPEN);
  }

  @Test
  void anotherNodesLossOfDataLeavesOurPaymentInNoDoubt() {
    Payment payment = transfer(world.newSecret(), 500);
    pass(1);
    bobEnd.tell(new Input.ResolveTransfer(1, null));
    filter(hubIn, ChannelMessage.Resolve.class);
    pass(1);
    aliceEnd.tell(
        new Input.FromPeer(
            new ChannelMessage.Resolve(
                aliceEnd.id(),
                List.of(
                    new ChannelMessage.Resolution(
                        1, new Outcome.Failed(Reason.HISTORY_LOST.because("so it says")))))));
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.FORWARD_FAILED);
  }

  @Test
  void transferThatOnlyTheHistoryOfOldDataKnowsStaysInDoubtIfTheChannelResumesFirst() {
    Secret secret = world.newSecret();
    bob.application().resolveTransfers(secret);
    Payment payment = transfer(secret, 500);
    List<Disk> backups = new ArrayList<>();
    untilQueued(aliceEnd, () -> backups.add(alice.backup()));
    until(payment::isPaid);

    alice.restore(backups.get(backups.size() - 1));
    MessageFilter syncs = filter(hubIn, ChannelMessage.Sync.class);
    alice.start();
    assertThat(refusalOf(aliceEnd, Input.Command.RESUME)).isEmpty();
    syncs.lift();
    settle();

    assertThat(aliceEnd.stored(ChannelEvent.Reported.class))
        .extracting(ChannelEvent.Reported::report)
        .filteredOn(Report.Failed.class::isInstance)
        .extracting(report -> ((Report.Failed) report).failure().reason())
        .containsExactly(Reason.INTERRUPTED);
    assertThat(payment.failure()).isEqualTo(Reason.HISTORY_LOST);
    assertNobodyIsShort();
  }

  @Test
  void forgedSyncFreezesNothing() {
    Forger cheater = takeOver(aliceEnd);
    Half gift =
        Operation.applyAll(
            Half.empty(hub.address()), List.of(new Operation.Pay(TOKEN, Amount.of(DEPOSIT))), 9);
    SignedHalf forged = new SignedHalf(gift, cheater.sign(gift), cheater.sign(gift));
    aliceEnd.send(
        new ChannelMessage.Sync(aliceEnd.id(), aliceEnd.state().outgoing().base(), forged, false));
    pass(1);

    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.OPEN);
    assertThat(paidBy(hubIn)).isZero();
  }

  @Test
  void frozenChannelAnswersNoUpdateUntilItResumesWithAJump() {
    restore(alice, backUpAndPayThrice());
    Payment waiting = payDirectly(hubIn, 30);
    pass(20);
    assertThat(waiting.isPending()).isTrue();

    assertThat(refusalOf(aliceEnd, Input.Command.RESUME)).isEmpty();
    Payment next = payBob(200);
    settle();
    assertThat(List.of(waiting, next)).allMatch(Payment::isPaid);
    assertThat(aliceEnd.state().outgoing().base().version()).isGreaterThan(1L << 40);
    assertEndsInPeace();
  }

  @Test
  void frozenChannelAnswersAStaleDisputeWithTheHalvesThatItAdopted() {
    Disk backup = backUpAndPayThrice();
    payDirectly(hubIn, 1000);
    settle();
    restore(alice, backup);
    takeOver(hubIn).dispute(SignedHalf.empty(hub.address()), hubIn.state().incoming().half());
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);

    assertThat(gainOf(alice)).isEqualTo(600);
  }

  @Test
  void frozenChannelStillRevealsWhatItIsOwed() {
    filter(hubIn, ChannelMessage.Resolve.class);
    Secret secret = invoice(500);
    payInvoice(secret, 500);
    pass(1);
    Instant expiry = locksOf(aliceEnd).get(0).expiry();
    restore(hub, hub.backup());
    passTo(expiry);

    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(world.chain.ledger().revealOf(secret.hash())).isPresent();
  }

  @Test
  void locksOfUnknownHistoryAreNeitherForwardedNorFailedAndEndByTheirSecret() {
    Disk backup = hub.backup();
    Secret secret = world.newSecret();
    Payment payment = transfer(secret, 500);
    pass(1);
    restore(hub, backup);
    hub.hosts().forEach(end -> end.tell(Input.Command.RESUME));
    int forwards = sent(hubIn, RelayMessage.Forward.class).size();
    pass(10);
    assertThat(handlingAt(hubIn)).isEqualTo(Handling.UNKNOWN);
    assertThat(sent(hubIn, RelayMessage.Forward.class)).hasSize(forwards);

    bob.application().resolveTransfers(secret);
    settle();
    assertThat(payment.isPaid()).isTrue();
    assertEndsInPeace();
    assertThat(List.of(gainOf(hub), gainOf(bob))).containsExactly(2L, 500L);
  }

  @Test
  void lockThatWasPaidInTheLostHistoryIsNotCalledFailedAfterAnEarlyResume() {
    Secret secret = world.newSecret();
    Payment payment = transfer(secret, 500);
    pass(1);
    Disk backup = alice.backup();
    bob.application().resolveTransfers(secret);
    settle();
    world.network.cut(alice, hub);
    restore(alice, backup);
    aliceEnd.tell(Input.Command.RESUME);
    pass(120);
    assertThat(payment.failure()).isEqualTo(Reason.HISTORY_LOST);

    world.network.mend(alice, hub);
    assertNobodyIsShort();
  }

  @Test
  void withdrawalThatALostOneOvertakesIsNotCalledMadeAndBlocksNoLaterOne() {
    Disk backup = alice.backup();
    world.users.withdraw(aliceEnd, TOKEN, Amount.of(900), null);
    until(() -> !world.chain.executed(LedgerCall.Withdraw.class).isEmpty());
    alice.restore(backup);
    alice.start();
    pass(1);
    aliceEnd.tell(Input.Command.RESUME);
    List<Payment> overtaken =
        Stream.of(300, 700, 50)
            .map(amount -> world.users.withdraw(aliceEnd, TOKEN, Amount.of(amount), null))
            .toList();
    settle();
    Payment later = world.users.withdraw(aliceEnd, TOKEN, Amount.of(100), null);
    settle();

    assertThat(overtaken).extracting(Payment::failure).containsOnly(Reason.HISTORY_LOST);
    assertThat(later.isPaid()).isTrue();
    assertEndsInPeace();
    assertThat(gainOf(alice)).isEqualTo(-1000);
  }

  @Test
  void backupThatIsRestoredTwiceSignsNoVersionTwice() {
    Disk backup = backUpAndPayThrice();
    List<Long> versions = new ArrayList<>();
    filter(aliceEnd, Update.class);

    for (int i = 0; i < 2; i++) {
      restore(alice, backup);
      aliceEnd.tell(Input.Command.RESUME);
      pass(3);
      versions.add(aliceEnd.state().outgoing().highestSigned());
    }

    assertThat(versions.get(0)).isGreaterThan(4);
    assertThat(versions.get(1)).isGreaterThan(versions.get(0) + 1_000_000);
  }

  @Test
  void channelThatIsResumedToCloseGivesNothingMore() {
    restore(alice, backUpAndPayThrice());

    aliceEnd.tell(Input.Command.RESUME_TO_CLOSE);
    Payment late = payDirectly(aliceEnd, 1);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);

    assertThat(late.failure()).isEqualTo(Reason.CHANNEL_NOT_OPEN);
    assertThat(gainOf(alice)).isEqualTo(-400);
  }

  private Disk backUpAndPayThrice() {
    payDirectly(aliceEnd, 100);
    settle();
    Disk backup = alice.backup();
    for (int i = 0; i < 3; i++) {
      payDirectly(aliceEnd, 100);
      settle();
    }
    return backup;
  }

  private void restore(Node node, Disk backup) {
    node.restore(backup);
    node.start();
    pass(2);
  }
}
