package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.Ending;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The model's chain never forks, so each test tells one end what a new chain shows. */
class ReorgTest extends ThreeNodes {
  @Test
  void chainThatShowsTheSameFactsChangesNothing() {
    take(hubIn, new Input.ChainReread(observed(hubIn)));

    assertThat(hubIn.stored(ChannelEvent.Reorged.class)).isEmpty();
    until(payBob(500)::isPaid);
  }

  @Test
  void droppedDepositFreezesItsChannelAloneUntilItComesBack() {
    List<ChainEvent> before = observed(hubIn);
    dropAlicesDeposit();
    restart(hub);
    Payment fromAlice = payDirectly(aliceEnd, 100);
    until(payDirectly(bobEnd, 100)::isPaid);
    pass(5);

    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(hubIn.state().spendable(alice.address(), TOKEN)).isEqualTo(Amount.ZERO);
    assertThat(fromAlice.isPending()).isTrue();

    take(hubIn, new Input.FromChain(before));
    until(fromAlice::isPaid);
    assertThat(hubIn.stored(ChannelEvent.Reported.class))
        .filteredOn(reported -> reported.report() instanceof Report.Deposited)
        .hasSize(2);
    assertEndsInPeace();
  }

  @Test
  void resumedChannelTakesNoPaymentAgainstTheDroppedDeposit() {
    dropAlicesDeposit();
    assertThat(refusalOf(hubIn, Input.Command.RESUME)).isEmpty();

    until(payDirectly(hubIn, 100)::isPaid);
    payDirectly(aliceEnd, 101);
    until(() -> !sent(hubIn, ChannelMessage.Reject.class).isEmpty());

    assertThat(lastSent(hubIn, ChannelMessage.Reject.class).failure().reason())
        .isEqualTo(Reason.INSUFFICIENT_FUNDS);
  }

  @Test
  void resumingToClosePaysTheChannelOut() {
    dropAlicesDeposit();

    assertThat(refusalOf(hubIn, Input.Command.RESUME_TO_CLOSE)).isEmpty();

    until(() -> statusOf(hubIn) == ChannelStatus.CLOSED);
    assertThat(statusOf(hubOut)).isEqualTo(ChannelStatus.OPEN);
  }

  @Test
  void disputeThatMovesKeepsGoingAndOneThatVanishesNeverReopensTheChannel() {
    List<ChainEvent> deposits = observed(hubIn);
    aliceEnd.tell(Input.Command.DISPUTE);
    until(() -> hubIn.state().onChain().dispute() != null);
    ChainEvent.Disputed old = hubIn.state().onChain().dispute();
    ChainEvent moved =
        new ChainEvent.Disputed(
            old.channel(), old.deadline().plusSeconds(7), old.aliceHalf(), old.bobHalf());

    take(hubIn, new Input.ChainReread(List.of(deposits.get(0), deposits.get(1), moved)));
    assertThat(hubIn.state().onChain().dispute()).isEqualTo(moved);
    assertThat(hubIn.state().lifecycle().beforeReorg()).isNull();

    take(hubIn, new Input.ChainReread(deposits));
    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(refusalOf(hubIn, Input.Command.RESUME)).isEmpty();
    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.DISPUTED);
  }

  @Test
  void droppedRevealIsADutyAgainAndFreezesOnlyOnceItIsTooLate() {
    Secret secret = invoice(500);
    filter(bobEnd, ChannelMessage.Resolve.class);
    payInvoice(secret, 500);
    until(() -> !locksOf(hubOut).isEmpty());
    Lock lock = locksOf(hubOut).get(0);
    takeOver(hubOut);
    world.chain.mineNext(bob, new LedgerCall.RevealSecrets(List.of(secret)));
    until(() -> handlingAt(bobEnd).equals(new Handling.Claimed(secret, true)));

    afterReorg(bobEnd, lock, world.steps.now(), Optional.empty());
    assertThat(handlingAt(bobEnd)).isEqualTo(new Handling.Claimed(secret, false));
    assertThat(statusOf(bobEnd)).isEqualTo(ChannelStatus.OPEN);

    until(() -> handlingAt(bobEnd).equals(new Handling.Claimed(secret, true)));
    afterReorg(bobEnd, lock, lock.expiry().plusSeconds(1), Optional.empty());
    assertThat(statusOf(bobEnd)).isEqualTo(ChannelStatus.FROZEN);
  }

  @Test
  void deadLockThatTheNewChainPaysFreezesItsChannel() {
    Secret secret = world.newSecret();
    transfer(secret, 500);
    until(() -> !locksOf(hubOut).isEmpty());
    Lock lock = locksOf(hubOut).get(0);
    takeOver(bobEnd);
    until(() -> hubOut.state().outgoing().intents().get(lock.id()).ending() instanceof Ending.Dead);

    Reveal timely = new Reveal(secret, lock.expiry().minusSeconds(1));
    afterReorg(hubOut, lock, world.steps.now(), Optional.of(timely));

    assertThat(statusOf(hubOut)).isEqualTo(ChannelStatus.FROZEN);
    assertThat(statusOf(hubIn)).isEqualTo(ChannelStatus.OPEN);
  }

  private void dropAlicesDeposit() {
    take(
        hubIn,
        new Input.ChainReread(
            observed(hubIn).stream()
                .filter(event -> ((ChainEvent.Deposited) event).party().equals(hub.address()))
                .toList()));
  }

  private void afterReorg(ChannelHost end, Lock lock, Instant time, Optional<Reveal> reveal) {
    end.tell(Input.Signal.REORG);
    take(end, new Input.RevealsRead(new RevealRecord(time, Map.of(lock.hash(), reveal))));
  }

  private void take(ChannelHost end, Input input) {
    assertThat(refusalOf(end, input)).isEmpty();
  }

  private static List<ChainEvent> observed(ChannelHost end) {
    return end.stored(ChannelEvent.Observed.class).stream()
        .map(ChannelEvent.Observed::event)
        .toList();
  }
}
