package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.SilentPayer;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.FinalClose;
import io.sluice.protocol.simulation.world.InFlight;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Amount;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Forwards that the hub pays only once it has been paid, and payees that wait for that. */
class NotFrontedTest extends ThreeNodes {
  private static final long DUST = 10;

  @Test
  void dustIsPaidOnOnlyOnceItIsSettledAndCountsOnlyThen() {
    MessageFilter settling = holdSettling();
    Payment payment = payBob(DUST);
    pass(5);
    assertThat(payment.isPaid()).isTrue();
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Asked.class);
    assertThat(handlingAt(bobEnd)).isInstanceOf(Handling.Asked.class);
    assertThat(paidBy(hubOut)).isZero();

    settling.release();
    pass(1);

    assertThat(paidBy(hubOut)).isEqualTo(DUST);
    assertEndsInPeace();
  }

  @Test
  void lockThatIsWorthRevealingIsFrontedAndCountsAtOnce() {
    holdSettling();
    payBob(500);
    pass(1);

    assertThat(paidBy(hubOut)).isEqualTo(500);
    assertThat(paidBy(aliceEnd)).isZero();
  }

  @Test
  void tokenOfUnknownWorthIsNeverFrontedAndOnlyItsLargeLocksAreRevealed() {
    hub.forgetWorthOfToken();
    bob.gas().holdOnly(0);
    alice.behave(new SilentPayer());
    payBob(50);
    payBob(500);
    pass(1);
    Instant outgoingExpiry = locksOf(hubOut).get(0).expiry();
    pass(10);
    assertThat(paidBy(hubOut)).isZero();

    passTo(outgoingExpiry.plusSeconds(60));

    assertThat(paidBy(hubOut)).isEqualTo(500);
    assertThat(world.chain.executed(LedgerCall.RevealSecrets.class))
        .singleElement()
        .satisfies(call -> assertThat(call.secrets()).hasSize(1));
    assertNobodyIsShort();
  }

  @Test
  void forwardsPastTheTotalAreNotRefusedButWaitForTheirPayer() {
    hub.front(Amount.of(1_100));
    MessageFilter settling = holdSettling();
    List<Payment> payments = List.of(payBob(500), payBob(500), payBob(500));
    pass(3);
    assertThat(paidBy(hubOut)).isEqualTo(1_000);

    settling.release();
    settle();

    assertThat(paidBy(hubOut)).isEqualTo(1_500);
    assertThat(payments).allMatch(Payment::isPaid);
  }

  @Test
  void thousandsOfSmallPaymentsGoThroughWithNoRefusalAndNoGas() {
    bob.gas().holdOnly(0);
    bob.unsecuredLimit = Amount.of(50);
    hub.front(Amount.ZERO);

    List<Payment> payments = IntStream.range(0, 2_000).mapToObj(i -> payBob(1)).toList();
    settle();

    assertThat(payments).allMatch(Payment::isPaid);
    assertThat(paidBy(hubOut)).isEqualTo(2_000);
    assertThat(world.chain.gasUsedBy(hub)).isZero();
  }

  @Test
  void lockThatIsSettledBetweenTheExpiriesIsPaidOnAfterARestartToo() {
    MessageFilter settling = holdSettling();
    payBob(DUST);
    pass(1);
    passTo(locksOf(hubOut).get(0).expiry().plusSeconds(15));
    assertThat(handlingAt(bobEnd)).isInstanceOf(Handling.Failed.class);

    MessageFilter relayed = world.network.filter(InFlight::isRelayed);
    settling.release();
    pass(1);
    restart(hub);
    relayed.lift();
    settle();

    assertThat(paidBy(hubOut)).isEqualTo(DUST);
    assertEndsInPeace();
  }

  @Test
  void lockThatIsSettledAfterBothExpiriesIsPaidBackOnce() {
    MessageFilter settling = holdSettling();
    payBob(DUST);
    pass(1);
    passTo(locksOf(aliceEnd).get(0).expiry().plusSeconds(15));
    assertThat(locksOf(hubOut)).isEmpty();

    settling.release();
    settle();
    restart(hub);

    assertEndsInPeace();
    assertThat(List.of(paidBy(aliceEnd), paidBy(hubIn))).containsExactly(DUST + 2, DUST + 2);
    assertThat(List.of(gainOf(alice), gainOf(hub), gainOf(bob))).containsOnly(0L);
  }

  @Test
  void settledLockIsPaidBackIfThePayeesChannelEndsWithoutIt() {
    MessageFilter settling = holdSettling();
    payBob(DUST);
    pass(1);
    bobEnd.tell(Input.Command.DISPUTE);
    pass(15);
    settling.release();

    until(() -> statusOf(hubOut) == ChannelStatus.CLOSED);
    settle();

    assertThat(paidBy(hubIn)).isEqualTo(DUST + 2);
    assertNobodyIsShort();
  }

  @Test
  void payerThatLearnsTheSecretTooLateIsToldNotToPayAgain() {
    MessageFilter secrets = filter(hubIn, ChannelMessage.Resolve.class);
    Payment payment = payBob(DUST);
    pass(1);
    passTo(locksOf(aliceEnd).get(0).expiry().plusSeconds(1));

    world.network.deliver(secrets.caught().get(0));
    pass(1);
    restart(alice);
    secrets.lift();
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.SECRET_KNOWN);
    assertThat(paidBy(aliceEnd)).isZero();
  }

  @Test
  void unsettledLocksStayInTheirPayersQuota() {
    hub.payerLocks = 3;
    alice.behave(new SilentPayer());
    Node carol = world.peer("carol");
    open(carol, hub);
    settle();
    IntStream.range(0, 10).forEach(i -> payBob(DUST));
    pass(5);

    Payment others =
        world.users.send(
            new Users.Transfer(
                List.of(carol, hub, bob),
                TOKEN,
                Amount.of(DUST),
                invoice(DUST).hash(),
                LockNote.Purpose.INVOICE,
                LOCK_LIFE));
    pass(2);

    assertThat(others.isPaid()).isTrue();
    assertThat(locksOf(hubOut)).hasSize(3);
  }

  @Test
  void payeeThatDeliversOnItsSecretBearsTheRiskOfDustAndNoMore() {
    bob.deliversOnSecret = true;
    alice.behave(new SilentPayer());
    payBob(DUST);
    payBob(500);
    settle();

    assertThat(FinalClose.findings(world, Set.of()))
        .containsExactly("bob is short by 10 of the token");
    assertThat(gainOf(hub)).isEqualTo(2);
  }

  @Test
  void payerCannotHoldADeadLockForLongerThanTheHubLocksFunds() {
    Users.Transfer transfer = toBob(invoice(DUST), DUST, LockNote.Purpose.INVOICE);
    LockPlan plan = world.users.plan(transfer);
    Node patient = world.peer("patient");
    ChannelHost end = world.open(patient, hub, Settings.DISPUTE_TIMEOUT.multipliedBy(5));
    world.users.deposit(end, TOKEN, Amount.of(100));
    settle();

    Payment payment =
        world.users.send(
            new Users.Transfer(
                List.of(patient, hub, bob),
                TOKEN,
                transfer.amount(),
                transfer.hash(),
                transfer.purpose(),
                LOCK_LIFE),
            new LockPlan(plan.amount(), plan.expiry().plusSeconds(201), plan.route()));
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.EXPIRY_TOO_FAR);
  }

  private MessageFilter holdSettling() {
    return world.network.filter(
        inFlight ->
            inFlight.from() == aliceEnd
                && inFlight.messages().get(0) instanceof ChannelMessage.Update update
                && update.operations().stream().anyMatch(Operation.SettleLock.class::isInstance));
  }
}
