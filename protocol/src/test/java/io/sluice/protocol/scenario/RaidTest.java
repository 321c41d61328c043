package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.Forger;
import io.sluice.protocol.simulation.cheat.SilentPayer;
import io.sluice.protocol.simulation.ledger.GasTable;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Disk;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Raids by strangers with many keys, each of which paid against release 0.1.0. */
class RaidTest extends ThreeNodes {
  @Test
  void tenPayersThatNeverSettleTheirDustTakeNothingFromTheHub() {
    bob.behave(new SilentPayer());
    List<ChannelHost> payers =
        IntStream.range(0, 10).mapToObj(i -> open(world.peer("payer" + i), hub)).toList();
    settle();
    for (ChannelHost payer : payers) {
      payer.node().behave(new SilentPayer());
      IntStream.range(0, 6).forEach(i -> pay(payer.node(), 7, 60));
    }
    pass(120);
    payers.forEach(payer -> payer.tell(Input.Command.CLOSE));

    assertNobodyIsShort();
    assertThat(List.of(gainOf(hub), gainOf(bob))).containsOnly(0L);
    assertThat(world.chain.executed(LedgerCall.RevealSecrets.class)).isEmpty();
  }

  @Test
  void staggeredLocksOfASilentPayerCostTheHubOneTransactionAndNotItsLargeLock() {
    alice.behave(new SilentPayer());
    bob.behave(new SilentPayer());
    hub.gas().holdOnly(2_000_000);
    IntStream.range(0, 50).forEach(i -> pay(alice, 20, 40 + 2 * i));
    pay(alice, 5_000, 160);
    pass(210);

    assertThat(world.chain.executed(LedgerCall.RevealSecrets.class)).hasSize(1);
    assertThat(world.chain.gasUsedBy(hub)).isLessThan(250_000);
    assertNobodyIsShort();
    assertThat(gainOf(hub)).isNotNegative();
  }

  @Test
  void payerThatHasMadeTheHubRevealIsFrontedAgainOnceItsFeesMakeThatUp() {
    MessageFilter secrets = filter(hubIn, ChannelMessage.Resolve.class);
    bob.gas().holdOnly(0);
    IntStream.range(0, 8).forEach(i -> payBob(100));
    settle();
    payBob(100);
    pass(1);
    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Asked.class);

    secrets.lift();
    IntStream.range(0, 10).forEach(i -> payBob(100));
    settle();
    filter(hubIn, ChannelMessage.Resolve.class);
    payBob(100);
    pass(1);

    assertThat(handlingAt(hubIn)).isInstanceOf(Handling.Claimed.class);
  }

  @Test
  void feesThatArePaidBackBuyNoReveals() {
    alice.behave(new SilentPayer());
    for (int i = 0; i < 30; i++) {
      Users.Transfer transfer = toBob(invoice(1), 1, LockNote.Purpose.INVOICE);
      LockPlan plan = world.users.plan(transfer);
      world.users.send(transfer, new LockPlan(Amount.of(100), plan.expiry(), plan.route()));
    }
    pass(120);

    assertThat(world.chain.gasUsedBy(hub)).isBetween(200_000L, 250_000L);
  }

  @Test
  void revealsThatProtectNothingOfTheHubsLeaveItsReserveAlone() {
    hub.front(Amount.ZERO);
    hub.gas().holdOnly(2 * GasTable.USE.reserve() + 100_000);
    alice.behave(new SilentPayer());
    bob.behave(new SilentPayer());
    IntStream.range(0, 8).forEach(i -> pay(alice, 100, 60));
    pass(120);

    assertThat(world.chain.gasUsedBy(hub)).isBetween(50_000L, 100_000L);
  }

  @Test
  void revealsThatAreNotYetDueCountAgainstTheGas() {
    filter(hubIn, ChannelMessage.Resolve.class);
    IntStream.range(0, 8).forEach(i -> payBob(100));
    pass(1);

    hub.gas().holdOnly(GasTable.USE.reserve() + 7 * GasTable.USE.reveal(1));

    assertThat(hub.watcher().view().hasGas()).isFalse();
  }

  @Test
  void gasThatIsShortGoesToTheLargestLockThoughOthersExpireFirst() {
    bob.behave(new SilentPayer());
    List<ChannelHost> payers =
        IntStream.range(0, 5).mapToObj(i -> open(world.peer("payer" + i), hub)).toList();
    settle();
    payers.forEach(payer -> payer.node().behave(new SilentPayer()));
    payers.forEach(payer -> pay(payer.node(), 20, 40));
    alice.behave(new SilentPayer());
    Secret large = pay(alice, 5_000, 120);
    pass(2);

    hub.gas().holdOnly(120_000);
    pass(160);

    assertThat(world.chain.ledger().revealOf(large.hash())).isPresent();
    assertThat(world.chain.executed(LedgerCall.RevealSecrets.class)).hasSize(2);
  }

  @Test
  void halfFullOfFailedLocksAndAnAbandonedCloseCostTheHubNoGas() {
    Node stranger = world.peer("stranger");
    ChannelHost end = world.open(stranger, hub);
    world.users.deposit(end, TOKEN, Amount.of(Half.MAX_LOCKS));
    settle();
    takeOver(end)
        .offer(
            LongStream.rangeClosed(1, Half.MAX_LOCKS)
                .mapToObj(id -> addLock(id, 1, LOCK_LIFE))
                .toList());
    end.send(new ChannelMessage.Close(end.id(), 1, null));
    pass(1);
    world.network.cut(stranger, hub);

    pass(4 * Settings.DISPUTE_TIMEOUT.toSeconds());

    assertThat(end.other().state().incoming().locks()).hasSize(Half.MAX_LOCKS);
    assertThat(world.chain.gasUsedBy(hub)).isZero();
    assertThat(end.other().isIdle()).as("the channel may leave memory").isTrue();
    end.other().tell(Input.Command.DISPUTE);
    until(() -> statusOf(end.other()) == ChannelStatus.CLOSED);
  }

  @Test
  void disputeOverNothingIsLeftToThePartyThatStartedIt() {
    Node stranger = world.peer("stranger");
    ChannelHost end = world.open(stranger, hub);
    world.users.deposit(end, Settings.COIN, Amount.of(1_000));
    settle();
    world.users.payDirectly(end, Settings.COIN, Amount.of(1));
    settle();

    takeOver(end).dispute(SignedHalf.empty(stranger.address()), SignedHalf.empty(hub.address()));
    pass(2 * Settings.DISPUTE_TIMEOUT.toSeconds());

    assertThat(statusOf(end.other())).isEqualTo(ChannelStatus.DISPUTED);
    assertThat(world.chain.gasUsedBy(hub)).isZero();
  }

  @Test
  void withdrawalOfAHalfFullOfLocksWaitsUntilItsFeeCoversThem() {
    IntStream.range(0, 100).forEach(i -> transfer(world.newSecret(), 1));
    alice.gas().holdOnly(0);
    pass(1);
    Payment withdrawal = world.users.withdraw(aliceEnd, TOKEN, Amount.of(100), Amount.of(5));
    pass(30);
    assertThat(world.chain.gasUsedBy(hub)).isZero();

    until(withdrawal::isPaid);

    assertThat(world.chain.gasUsedBy(hub)).isLessThan(230_000);
  }

  @Test
  void whatWasWithdrawnAfterTheHubsBackupCannotBeSpentAgain() {
    Disk hubsBackup = hub.backup();
    Disk ownBackup = alice.backup();
    world.users.withdraw(aliceEnd, TOKEN, Amount.of(DEPOSIT), null);
    settle();
    hub.restore(hubsBackup);
    alice.restore(ownBackup);
    Forger cheater = takeOver(aliceEnd);
    hub.start();
    alice.start();
    pass(5);
    hub.hosts().forEach(host -> host.tell(Input.Command.RESUME));
    pass(5);

    cheater.offer(List.of(new Operation.Pay(TOKEN, Amount.of(1))));
    pass(1);

    assertThat(hubIn.state().spendable(alice.address(), TOKEN)).isEqualTo(Amount.ZERO);
    assertThat(lastSent(hubIn, ChannelMessage.Reject.class).failure().reason())
        .isEqualTo(Reason.INSUFFICIENT_FUNDS);
  }

  @Test
  void withdrawalThatNoRememberedHalfAllowsFreezesTheChannel() {
    Disk copy = hub.backup();
    world.users.withdraw(aliceEnd, TOKEN, Amount.of(100), null);
    settle();
    alice.kill();

    hub.rollBack(copy);
    hub.start();
    pass(5);

    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.FROZEN);
  }

  @Test
  void hubThatDefaultsRoundAfterRoundGetsNoMoreSecretsThanTheLimit() {
    bob.gas().holdOnly(0);
    bob.unsecuredLimit = Amount.of(500);
    hub.behave(new SilentPayer());
    List<Payment> rounds = new ArrayList<>();
    for (int round = 0; round < 5; round++) {
      rounds.add(
          world.users.send(
              new Users.Transfer(
                  List.of(hub, bob),
                  TOKEN,
                  Amount.of(500),
                  invoice(500).hash(),
                  LockNote.Purpose.INVOICE,
                  LOCK_LIFE)));
      pass(90);
      restart(bob);
      // The next round takes a new channel.
      hubOut.tell(Input.Command.CLOSE);
      open(hub, bob);
      pass(15);
    }

    assertThat(rounds)
        .extracting(Payment::failure)
        .containsExactly(
            Reason.EXPIRED, Reason.NO_GAS, Reason.NO_GAS, Reason.NO_GAS, Reason.NO_GAS);
    assertNobodyIsShort();
  }

  private Secret pay(Node payer, long amount, long lifeSeconds) {
    Secret secret = invoice(amount);
    world.users.send(
        new Users.Transfer(
            List.of(payer, hub, bob),
            TOKEN,
            Amount.of(amount),
            secret.hash(),
            LockNote.Purpose.INVOICE,
            Duration.ofSeconds(lifeSeconds)));
    return secret;
  }
}
