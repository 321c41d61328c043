package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.ChannelMessage.Accept;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Crash;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.web3j.crypto.Sign;

class UpdateTest extends ThreeNodes {
  @Test
  void paymentCrossesTheHubWithNoTimerInItsWay() {
    Payment payment = payBob(1000);
    world.run(Duration.ofMillis(900));

    assertThat(payment.isPaid()).isTrue();
    assertThat(List.of(paidBy(aliceEnd), paidBy(hubOut))).containsExactly(1002L, 1000L);
    assertEndsInPeace();
    assertThat(List.of(gainOf(alice), gainOf(hub), gainOf(bob))).containsExactly(-1002L, 2L, 1000L);
  }

  @Test
  void whatArrivesWhileAnUpdateIsInFlightJoinsTheNextOne() {
    MessageFilter accepts = filter(hubIn, Accept.class);
    payDirectly(aliceEnd, 1);
    pass(1);
    IntStream.range(0, 50).forEach(i -> payDirectly(aliceEnd, 10));
    accepts.release();
    settle();

    assertThat(aliceEnd.stored(ChannelEvent.UpdateSigned.class))
        .extracting(signed -> signed.intentIds().size())
        .containsExactly(1, 50);
    assertThat(paidBy(aliceEnd)).isEqualTo(501);
  }

  @Test
  void updatesThatCrossAndAreHeldPastEveryTimeoutBothSucceed() {
    MessageFilter updates = world.network.filter(inFlight -> inFlight.carries(Update.class));
    List<Payment> payments = List.of(payDirectly(aliceEnd, 100), payDirectly(hubIn, 30));
    pass(2 * Settings.DISPUTE_TIMEOUT.toSeconds());
    assertThat(payments).allMatch(Payment::isPending);
    updates.release();
    settle();

    assertThat(payments).allMatch(Payment::isPaid);
    assertThat(Set.copyOf(sent(aliceEnd, Update.class))).hasSize(1);
    assertThat(Set.copyOf(sent(hubIn, Update.class))).hasSize(1);
    assertEndsInPeace();
    assertThat(gainOf(hub)).isEqualTo(70);
  }

  @Test
  void repeatedUpdateGetsTheStoredAnswerAlsoAfterARestart() {
    payDirectly(aliceEnd, 100);
    settle();
    restart(hub);
    settle();
    aliceEnd.send(lastSent(aliceEnd, Update.class));
    pass(1);

    assertThat(sent(hubIn, Accept.class)).hasSize(2).containsOnly(lastSent(hubIn, Accept.class));
    assertThat(hubIn.stored(ChannelEvent.UpdateAccepted.class)).hasSize(1);
  }

  @Test
  void rejectedVersionStaysRejectedOnceItsFaultIsGone() {
    Update update =
        takeOver(aliceEnd).offer(List.of(new Operation.Pay(TOKEN, Amount.of(DEPOSIT + 1))));
    world.users.deposit(aliceEnd, TOKEN, Amount.of(1));
    settle();
    aliceEnd.send(update);
    pass(1);

    assertThat(sent(hubIn, Reject.class)).hasSize(2);
    assertThat(sent(hubIn, Accept.class)).isEmpty();
  }

  @Test
  void noSignatureLeavesWhenItsWriteFails() {
    hub.crashWhen(() -> Crash.BEFORE_WRITE);
    Payment payment = payDirectly(aliceEnd, 100);
    pass(10);
    assertThat(sent(hubIn, Accept.class)).isEmpty();
    assertThat(payment.isPending()).isTrue();

    hub.crashWhen(() -> Crash.NONE);
    until(payment::isPaid);
    assertEndsInPeace();
  }

  @Test
  void rejectedLockStaysLiveUntilAHigherVersionIsCoSigned() {
    Forger payee = takeOver(bobEnd);
    Payment payment = payBob(500);
    pass(1);
    payee.reject(lastSent(hubOut, Update.class), 0, false);
    pass(20);

    Update superseding = lastSent(hubOut, Update.class);
    assertThat(superseding.version()).isEqualTo(2);
    assertThat(superseding.operations()).isEmpty();
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Forwarding.class);
    assertThat(payment.isPending()).isTrue();

    bobEnd.send(new Accept(bobEnd.id(), 2, payee.coSignInSecret(superseding).payeeSignature()));
    pass(1);
    assertThat(payment.failure()).isNotNull();
    assertThat(locksOf(aliceEnd)).isEmpty();
  }

  @Test
  void rejectedHalfIsNotAdoptedWhenASyncShowsItCoSigned() {
    Forger payee = takeOver(hubIn);
    Payment payment = payDirectly(aliceEnd, 100);
    pass(1);
    Update rejected = lastSent(aliceEnd, Update.class);
    payee.reject(rejected, 0, false);
    pass(1);
    hubIn.send(
        new ChannelMessage.Sync(
            hubIn.id(), hubIn.state().outgoing().base(), payee.coSignInSecret(rejected), true));
    pass(1);

    assertThat(aliceEnd.state().outgoing().base().version()).isZero();
    assertThat(statusOf(aliceEnd)).isEqualTo(ChannelStatus.OPEN);
    assertThat(payment.isPending()).isTrue();
    assertNobodyIsShort();
  }

  @Test
  void rejectsThatGoOnAreBackedOffFromAndThenDisputed() {
    Forger payee = takeOver(hubIn);
    Payment payment = payDirectly(aliceEnd, 100);
    world.steps.every(
        500, () -> payee.reject(lastSent(aliceEnd, Update.class), Reject.WHOLE_UPDATE, true));
    pass(Settings.DISPUTE_TIMEOUT.toSeconds() - 10);
    assertThat(statusOf(aliceEnd)).isEqualTo(ChannelStatus.OPEN);
    assertThat(aliceEnd.state().outgoing().highestSigned()).isBetween(5L, 15L);

    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED);
    assertThat(payment.failure()).isEqualTo(Reason.CHANNEL_NOT_OPEN);
    assertThat(gainOf(alice)).isZero();
  }

  @Test
  void cancellingOfALockThatMayStillPayIsRejected() {
    transfer(world.newSecret(), 500);
    pass(1);
    takeOver(aliceEnd).offer(List.of(new Operation.CancelLock(1)));
    pass(1);

    assertRejected(0, Reason.LOCK_NOT_DEAD);
  }

  @Test
  void lockBeyondTheLimitIsRejected() {
    takeOver(aliceEnd)
        .offer(
            LongStream.rangeClosed(1, Half.MAX_LOCKS + 1)
                .mapToObj(id -> addLock(id, 1, LOCK_LIFE))
                .toList());
    pass(1);

    assertRejected(Half.MAX_LOCKS, Reason.TOO_MANY_LOCKS);
  }

  @Test
  void channelThatIsFullBothWaysHoldsTheExtraLockBackAndCanBeForcedClosed() {
    List<Payment> extras = new ArrayList<>();
    for (ChannelHost end : List.of(aliceEnd, hubIn)) {
      world.users.deposit(end, TOKEN, Amount.of(DEPOSIT));
    }
    settle();
    for (List<Node> path : List.of(List.of(alice, hub), List.of(hub, alice))) {
      Supplier<Payment> lock =
          () ->
              world.users.send(
                  new Users.Transfer(
                      path,
                      TOKEN,
                      Amount.of(20),
                      world.newSecret().hash(),
                      LockNote.Purpose.TRANSFER,
                      LOCK_LIFE));
      IntStream.range(0, Half.MAX_LOCKS).forEach(i -> lock.get());
      extras.add(lock.get());
    }
    until(() -> extras.stream().noneMatch(Payment::isPending));

    assertThat(extras).extracting(Payment::failure).containsOnly(Reason.EXPIRY_TOO_SOON);
    assertThat(locksOf(aliceEnd)).hasSize(Half.MAX_LOCKS);
    assertThat(locksOf(hubIn)).hasSize(Half.MAX_LOCKS);
    aliceEnd.tell(Input.Command.DISPUTE);
    assertNobodyIsShort();
    assertThat(world.chain.executed(LedgerCall.Settle.class).get(0).bobHalf().locks())
        .hasSize(Half.MAX_LOCKS);
  }

  @Test
  void assetBeyondTheLimitIsRejected() {
    Settings.ASSETS.forEach(asset -> world.users.deposit(aliceEnd, asset, Amount.of(1)));
    settle();
    takeOver(aliceEnd)
        .offer(
            Settings.ASSETS.stream().map(asset -> new Operation.Pay(asset, Amount.of(1))).toList());
    pass(1);

    assertRejected(Half.MAX_ASSETS, Reason.TOO_MANY_ASSETS);
  }

  @Test
  void lockThatOutlivesTheDisputeTimeoutIsRejected() {
    takeOver(aliceEnd).offer(List.of(addLock(1, 100, Settings.DISPUTE_TIMEOUT.plusSeconds(2))));
    pass(1);

    assertRejected(0, Reason.EXPIRY_TOO_FAR);
  }

  @Test
  void lockIdThatWasUsedBeforeIsRejected() {
    payBob(100);
    settle();
    takeOver(aliceEnd).offer(List.of(addLock(1, 100, LOCK_LIFE)));
    pass(1);

    assertRejected(0, Reason.LOCK_ID_REUSED);
  }

  @Test
  void endOfALockThatDoesNotExistIsRejected() {
    takeOver(aliceEnd).offer(List.of(addLock(1, 100, LOCK_LIFE), new Operation.SettleLock(1)));
    pass(1);

    assertRejected(1, Reason.UNKNOWN_LOCK);
  }

  @Test
  void signatureMadeForAnotherChannelIsRejected() {
    ChannelHost twin = open(alice, hub);
    settle();
    payDirectly(twin, 100);
    settle();
    Update real = lastSent(twin, Update.class);
    aliceEnd.send(
        new Update(
            aliceEnd.id(),
            real.baseVersion(),
            real.version(),
            real.operations(),
            real.signature()));
    pass(1);

    assertRejected(Reject.WHOLE_UPDATE, Reason.BAD_SIGNATURE);
  }

  @Test
  void acceptWithASignatureThatTheContractWouldRefuseIsNotStored() {
    Forger payee = takeOver(hubIn);
    payDirectly(aliceEnd, 100);
    pass(1);
    Signature low = payee.coSignInSecret(lastSent(aliceEnd, Update.class)).payeeSignature();
    BigInteger highS = Sign.CURVE_PARAMS.getN().subtract(new BigInteger(1, low.s().toBytes()));
    hubIn.send(
        new Accept(
            hubIn.id(), 1, new Signature(low.r(), Bytes32.parse("0x%064x".formatted(highS)))));
    pass(1);
    assertThat(paidBy(aliceEnd)).isZero();

    hubIn.send(new Accept(hubIn.id(), 1, low));
    pass(1);
    assertThat(paidBy(aliceEnd)).isEqualTo(100);
  }

  @Test
  void paymentWithNoCapacityFailsWithItsReasonAndTheNextOneWorks() {
    payDirectly(hubOut, DEPOSIT - 100);
    settle();
    MessageFilter failures = filter(hubIn, ChannelMessage.Resolve.class);
    Payment unheard = payBob(500);
    until(() -> !unheard.isPending());
    failures.lift();
    Payment heard = payBob(500);
    Payment valid = payBob(100);
    settle();

    assertThat(unheard.failure()).isEqualTo(Reason.EXPIRED);
    assertThat(heard.failure()).isEqualTo(Reason.NO_CAPACITY);
    assertThat(valid.isPaid()).isTrue();
    assertThat(aliceEnd.state().outgoing().base()).isEqualTo(hubIn.state().incoming().half());
    assertEndsInPeace();
  }

  private void assertRejected(int operation, Reason reason) {
    Reject reject = lastSent(hubIn, Reject.class);
    assertThat(reject.failure().reason()).isEqualTo(reason);
    assertThat(reject.operation()).isEqualTo(operation);
    assertThat(hubIn.state().incoming().half().version()).isLessThan(reject.version());
  }
}
