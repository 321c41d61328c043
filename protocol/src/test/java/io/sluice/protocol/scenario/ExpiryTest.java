package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.ChannelMessage.Reject;
import io.sluice.protocol.message.ChannelMessage.Resolve;
import io.sluice.protocol.message.ChannelMessage.Update;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.opening.Proposals;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExpiryTest extends ThreeNodes {
  @Test
  void nodeWithAStaleHeadSignsNothingUntilItIsCurrentAgain() {
    hub.watcher().stall(30_000);
    pass(12);
    Payment incoming = payDirectly(aliceEnd, 100);
    Payment outgoing = payDirectly(hubIn, 100);
    pass(15);
    assertThat(sent(hubIn, ChannelMessage.Accept.class)).isEmpty();
    assertThat(outgoing.failure()).isEqualTo(Reason.CHAIN_STALE);

    until(incoming::isPaid);
  }

  @Test
  void hubWithNoGasTakesNoNewLocks() {
    hub.gas().block(true);
    Payment payment = payBob(500);
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.NO_GAS);
    assertThat(sent(hubOut, Update.class)).isEmpty();
  }

  @Test
  void disputeTimeoutBelowTheTimeToAnswerOneIsRefused() {
    Function<Long, Optional<Reason>> refusal =
        seconds -> {
          OpeningMessage.Proposal proposal =
              new OpeningMessage.Proposal(
                  Bytes32.ZERO,
                  Settings.LEDGER,
                  alice.key().publicKey(),
                  alice.address(),
                  Duration.ofSeconds(seconds),
                  List.of(TOKEN));
          return Proposals.faultOf(proposal, alice.address(), hub.address(), Settings.TIMING)
              .map(Failure::reason);
        };

    assertThat(refusal.apply(8L + 4 + 6 - 1)).contains(Reason.TIMEOUT_REFUSED);
    assertThat(refusal.apply(8L + 4 + 6)).isEmpty();
  }

  @Test
  void lockFailsOnlyOnceAConfirmedBlockIsPastItsExpiry() {
    Payment payment = transfer(world.newSecret(), 500);
    until(() -> !locksOf(hubOut).isEmpty());
    Instant expiry = locksOf(hubOut).get(0).expiry();
    passTo(expiry.plus(Settings.TIMING.confirmation()));
    assertThat(payment.isPending()).isTrue();
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.EXPIRED);
    assertThat(world.steps.now()).isBefore(expiry.plus(Settings.TIMING.hopGap()));
    assertEndsInPeace();
  }

  @Test
  void revealThatIsOlderThanTheLockAndInNoRecentLogStillPaysIt() {
    Secret secret = world.newSecret();
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(secret)));
    pass(100);
    transfer(secret, 500);
    pass(1);
    takeOver(aliceEnd);
    takeOver(bobEnd).dispute(bobEnd.state().outgoing().base(), bobEnd.state().incoming().half());

    assertNobodyIsShort();
    assertThat(List.of(gainOf(hub), gainOf(bob))).containsExactly(2L, 500L);
  }

  @Test
  void lockThatWasRevealedJustBeforeItsExpiryCannotBeCancelledAsExpired() {
    Secret secret = world.newSecret();
    world.users.send(
        new Users.Transfer(
            List.of(alice, hub),
            TOKEN,
            Amount.of(500),
            secret.hash(),
            LockNote.Purpose.TRANSFER,
            LOCK_LIFE));
    pass(1);
    Lock lock = locksOf(aliceEnd).get(0);
    Forger cheater = takeOver(aliceEnd);
    cheater.revealJustBefore(lock.expiry(), secret);
    for (int seconds : List.of(1, 30)) {
      passTo(lock.expiry().plusSeconds(seconds));
      cheater.offer(List.of(new Operation.CancelLock(lock.id())));
    }
    pass(1);

    assertThat(sent(hubIn, Reject.class))
        .extracting(reject -> reject.failure().reason())
        .containsExactly(Reason.LOCK_NOT_DEAD, Reason.LOCK_NOT_DEAD);
    assertNobodyIsShort();
    assertThat(gainOf(hub)).isEqualTo(500);
  }

  @Test
  void unpaidSecretIsRevealedAMarginBeforeTheExpiryAndNoSooner() {
    MessageFilter resolves = filter(hubIn, Resolve.class);
    Secret secret = invoice(500);
    Payment payment = payInvoice(secret, 500);
    pass(1);
    Instant due = locksOf(aliceEnd).get(0).expiry().minus(Settings.TIMING.margin());
    settle();

    assertThat(resolves.caught()).isNotEmpty();
    assertThat(world.chain.ledger().revealOf(secret.hash()).orElseThrow().time())
        .isBetween(due, due.plusSeconds(10));
    assertThat(payment.isPaid()).isTrue();
    assertEndsInPeace();
  }

  @Test
  void secretThatComesTooLateToSecureIsPaidOnlyOnceThePayerHasSettled() {
    Secret secret = world.newSecret();
    transfer(secret, 500);
    until(() -> !locksOf(hubOut).isEmpty());
    Forger payee = takeOver(bobEnd);
    Lock lock = locksOf(hubOut).get(0);
    MessageFilter settling = filter(aliceEnd, Update.class);

    passTo(lock.expiry().plusSeconds(5));
    payee.resolve(lock.id(), new Outcome.Revealed(secret));
    pass(10);
    assertThat(sent(hubOut, Update.class)).hasSize(1);
    settling.release();
    pass(1);

    assertThat(paidBy(aliceEnd)).isEqualTo(502);
    assertThat(lastSent(hubOut, Update.class).operations())
        .containsExactly(new Operation.SettleLock(lock.id()));
  }

  @Test
  void secretInAnUnconfirmedLogIsUsedAtOnce() {
    Secret secret = world.newSecret();
    Payment payment = transfer(secret, 500);
    pass(1);
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(secret)));
    until(() -> paidBy(hubOut) == 500 && payment.isPaid());

    assertThat(hub.watcher().view().confirmedTime())
        .isBefore(world.chain.ledger().revealOf(secret.hash()).orElseThrow().time());
  }

  @Test
  void paymentWhoseLockIsBeingCancelledIsNotCalledPaidOnSomebodyElsesReveal() {
    Secret secret = invoice(500);
    Payment payment = payInvoice(secret, 400);
    MessageFilter cancels =
        world.network.filter(
            inFlight ->
                inFlight.from() == aliceEnd
                    && inFlight.messages().get(0) instanceof Update update
                    && update.baseVersion() > 0);
    pass(1);
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(secret)));
    pass(10);
    cancels.release();
    settle();

    assertThat(paidBy(aliceEnd)).isZero();
    assertThat(payment.failure()).isEqualTo(Reason.SECRET_KNOWN);
  }

  @Test
  void hopThatLeavesTheHubLessThanItsGapFails() {
    Users.Transfer transfer = toBob(invoice(500), 500, LockNote.Purpose.INVOICE);
    LockPlan plan = world.users.plan(transfer);
    Payment payment =
        world.users.send(
            transfer, new LockPlan(plan.amount(), plan.expiry().minusSeconds(1), plan.route()));
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.EXPIRY_TOO_SOON);
    assertThat(sent(hubOut, Update.class)).isEmpty();
  }

  @Test
  void payerThatIsThreeBlocksAheadIsToldToRetryAndIsNotBlocked() {
    hub.watcher().lag(3);
    Payment expiring =
        world.users.send(
            new Users.Transfer(
                List.of(alice, hub),
                TOKEN,
                Amount.of(500),
                world.newSecret().hash(),
                LockNote.Purpose.TRANSFER,
                LOCK_LIFE));
    pass(1);
    Instant expiry = locksOf(aliceEnd).get(0).expiry();
    until(() -> sent(aliceEnd, Update.class).size() > 1);
    assertThat(alice.watcher().view().confirmedTime())
        .isAfter(expiry.plus(Settings.TIMING.confirmation()));
    Payment next = payDirectly(aliceEnd, 100);
    settle();

    assertThat(sent(hubIn, Reject.class))
        .isNotEmpty()
        .allMatch(
            reject -> reject.retryable() && reject.failure().reason() == Reason.LOCK_NOT_DEAD);
    assertThat(expiring.failure()).isEqualTo(Reason.EXPIRED);
    assertThat(next.isPaid()).isTrue();
    assertEndsInPeace();
  }

  @Test
  void hubThatHasRunOutOfGasPaysNoForwardThatItCouldNotSecure() {
    Secret secret = world.newSecret();
    transfer(secret, 500);
    pass(1);
    takeOver(aliceEnd);
    hub.gas().block(true);

    bob.application().resolveTransfers(secret);
    pass(5);
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Asked.class);
    assertThat(paidBy(hubOut)).isZero();

    hub.gas().block(false);
    assertNobodyIsShort();
    assertThat(List.of(gainOf(hub), gainOf(bob))).containsExactly(2L, 500L);
  }

  @Test
  void manySmallLocksDoNotMakeTheRevealOfALargeOneDearer() {
    Secret large = world.newSecret();
    List<Secret> secrets =
        Stream.concat(Stream.generate(world::newSecret).limit(70), Stream.of(large)).toList();
    secrets.forEach(secret -> transfer(secret, secret.equals(large) ? 5000 : 20));
    pass(1);
    takeOver(hubOut);
    secrets.forEach(bob.application()::resolveTransfers);

    assertNobodyIsShort();

    List<LedgerCall.RevealSecrets> reveals = world.chain.executed(LedgerCall.RevealSecrets.class);
    assertThat(reveals)
        .extracting(call -> call.secrets().size())
        .containsExactlyInAnyOrder(32, 32, 7);
    assertThat(reveals).anyMatch(call -> call.secrets().get(0).equals(large));
  }

  @Test
  void paymentThatIsRejectedIsNotCalledPaidOnASecretThatWasOnChainAlready() {
    Secret secret = world.newSecret();
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(secret)));
    pass(4);
    Forger payee = takeOver(hubIn);
    Payment payment = transfer(secret, 500);
    pass(LOCK_LIFE.toSeconds() + 20);
    assertThat(payment.isPending()).isTrue();

    payee.reject(lastSent(aliceEnd, Update.class), 0, false);
    aliceEnd.tell(Input.Command.DISPUTE);
    until(() -> !payment.isPending());

    assertThat(payment.isPaid()).isFalse();
  }
}
