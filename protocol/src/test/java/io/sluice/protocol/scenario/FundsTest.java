package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FundsTest extends ThreeNodes {
  @Test
  void depositsInAnotherAssetOrChannelOrForTheOtherPartyGiveNoCapacity() {
    world.users.deposit(aliceEnd, Settings.COIN, Amount.of(1));
    world.users.deposit(hubIn, Settings.COIN, Amount.of(100));
    world.users.deposit(hubOut, Settings.COIN, Amount.of(100));
    world.users.deposit(world.open(alice, bob), Settings.COIN, Amount.of(100));
    settle();
    Users.Transfer transfer =
        new Users.Transfer(
            List.of(alice, hub, bob),
            Settings.COIN,
            Amount.of(50),
            world.newSecret().hash(),
            LockNote.Purpose.TRANSFER,
            LOCK_LIFE);
    Payment honest = world.users.send(transfer);
    pass(1);
    LockPlan plan = world.users.plan(transfer);
    Lock lock = new Lock(1, Settings.COIN, plan.amount(), transfer.hash(), plan.expiry());
    takeOver(aliceEnd)
        .offer(List.of(new Operation.AddLock(lock, LockNote.NONE.withRoute(plan.route()))));
    pass(5);

    assertThat(honest.failure()).isEqualTo(Reason.INSUFFICIENT_FUNDS);
    assertThat(lastSent(hubIn, ChannelMessage.Reject.class).failure().reason())
        .isEqualTo(Reason.INSUFFICIENT_FUNDS);
    assertThat(hubOut.stored(ChannelEvent.IntentQueued.class)).isEmpty();
  }

  @Test
  void topUpIsSpentOnlyOnceThePayeeTooHasSeenItConfirmed() {
    hub.watcher().lag(3);
    world.users.deposit(aliceEnd, TOKEN, Amount.of(500));
    until(() -> aliceEnd.state().available(TOKEN).exceeds(Amount.of(DEPOSIT)));
    Payment payment = payDirectly(aliceEnd, DEPOSIT + 500);
    until(payment::isPaid);

    assertThat(sent(hubIn, ChannelMessage.Reject.class))
        .isNotEmpty()
        .allMatch(ChannelMessage.Reject::retryable);
    assertEndsInPeace();
  }

  @Test
  void depositTotalsCountOnceInWhateverOrderTheyCome() {
    for (long total : List.of(30, 10, 30)) {
      hubIn.tell(
          new Input.FromChain(
              List.of(
                  new ChainEvent.Deposited(
                      hubIn.id(), alice.address(), Settings.COIN, Amount.of(total)))));
      pass(1);
      assertThat(hubIn.state().spendable(alice.address(), Settings.COIN)).isEqualTo(Amount.of(30));
    }
  }

  @Test
  void twoDepositsInOneBlockBothCount() {
    for (long amount : List.of(10, 20)) {
      world.chain.mineNext(
          bob,
          new LedgerCall.Deposit(
              aliceEnd.state().params(), alice.address(), TOKEN, Amount.of(amount)));
    }
    settle();

    assertThat(hubIn.state().spendable(alice.address(), TOKEN)).isEqualTo(Amount.of(DEPOSIT + 30));
  }

  /** The last is the most whose fees still fit in the largest deposit, 2^120 - 1. */
  @ParameterizedTest
  @ValueSource(strings = {"1", "999", "1000001", "1326573522167059586670878632137437560"})
  void payeeGetsTheExactAmountOverTwoHubs(String units) {
    Amount amount = Amount.parse(units);
    Amount forFarHub = Settings.FEE.gross(amount).orElseThrow();
    Amount forHub = Settings.FEE.gross(forFarHub).orElseThrow();
    Node far = world.hub("far");
    Node carol = world.peer("carol");
    world.users.deposit(aliceEnd, Settings.COIN, forHub);
    world.users.deposit(world.open(hub, far), Settings.COIN, forFarHub);
    world.users.deposit(world.open(far, carol), Settings.COIN, amount);
    settle();
    LockHash hash = carol.application().invoice(Settings.COIN, amount).hash();
    Payment payment =
        world.users.send(
            new Users.Transfer(
                List.of(alice, hub, far, carol),
                Settings.COIN,
                amount,
                hash,
                LockNote.Purpose.INVOICE,
                LOCK_LIFE));
    settle();

    assertThat(payment.isPaid()).isTrue();
    assertEndsInPeace();
    BigInteger thousand = BigInteger.valueOf(1000);
    BigInteger fee =
        amount.units().add(BigInteger.valueOf(999)).divide(thousand).add(BigInteger.ONE);
    assertThat(world.auditor.gainOf(carol.address(), Settings.COIN)).isEqualTo(amount.units());
    assertThat(world.auditor.gainOf(far.address(), Settings.COIN)).isEqualTo(fee);
    assertThat(world.auditor.gainOf(alice.address(), Settings.COIN))
        .isEqualTo(forHub.units().negate());
  }

  @Test
  void lockThatIsOneUnitShortOfTheQuotedFeeFails() {
    Users.Transfer transfer = toBob(invoice(1001), 1001, LockNote.Purpose.INVOICE);
    LockPlan quoted = quote(transfer.amount());
    Payment cheap =
        world.users.send(
            transfer,
            new LockPlan(quoted.amount().minus(Amount.of(1)), quoted.expiry(), quoted.route()));
    Payment exact = world.users.send(transfer, quoted);
    settle();

    assertThat(cheap.failure()).isEqualTo(Reason.FEE_TOO_LOW);
    assertThat(exact.isPaid()).isTrue();
    assertThat(paidBy(aliceEnd)).isEqualTo(1004);
  }

  @Test
  void amountWhoseFeeOverflowsIsRefusedByQuoteAndHubAlike() {
    assertThatThrownBy(() -> quote(Amount.MAX))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining("too large");

    Users.Transfer transfer = toBob(invoice(100), 100, LockNote.Purpose.INVOICE);
    LockPlan plan = world.users.plan(transfer);
    Hop hop = plan.route().get(0);
    Payment payment =
        world.users.send(
            transfer,
            new LockPlan(
                plan.amount(),
                plan.expiry(),
                List.of(new Hop(hop.node(), hop.asset(), Amount.MAX, hop.expiry()))));
    settle();
    assertThat(payment.failure()).isEqualTo(Reason.INVALID_AMOUNT);
  }

  @Test
  void withdrawalsFollowEachOtherAndTheChannelStaysOpen() {
    List<Payment> withdrawals = List.of(withdraw(300, null), withdraw(400, null));
    settle();
    Payment tooMuch = payDirectly(aliceEnd, DEPOSIT - 699);
    Payment rest = payDirectly(aliceEnd, DEPOSIT - 700);
    settle();

    assertThat(withdrawals).allMatch(Payment::isPaid);
    assertThat(tooMuch.failure()).isEqualTo(Reason.INSUFFICIENT_FUNDS);
    assertThat(rest.isPaid()).isTrue();
    assertEndsInPeace();
  }

  @Test
  void closeDoesNotOvertakeOurWithdrawal() {
    MessageFilter slowHub = filter(aliceEnd, ChannelMessage.SubmitWithdrawal.class);
    Payment withdrawal = withdraw(300, Amount.of(5));
    untilQueued(aliceEnd, () -> {});
    aliceEnd.tell(Input.Command.CLOSE);
    pass(2);
    assertThat(sent(aliceEnd, ChannelMessage.Close.class)).isEmpty();

    slowHub.release();
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED && withdrawal.isPaid());
  }

  @Test
  void closeAlsoWaitsForTheWithdrawalThatWeSubmitInASilentHubsPlace() {
    filter(aliceEnd, ChannelMessage.SubmitWithdrawal.class);
    Payment withdrawal = withdraw(300, Amount.of(5));
    untilQueued(aliceEnd, () -> {});
    aliceEnd.tell(Input.Command.CLOSE);

    until(() -> !sent(aliceEnd, ChannelMessage.Close.class).isEmpty());

    assertThat(world.chain.executed(LedgerCall.Withdraw.class)).hasSize(1);
    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED && withdrawal.isPaid());
  }

  @Test
  void closeDoesNotWaitForEverForAWithdrawalThatNobodySubmits() {
    alice.gas().block(true);
    filter(aliceEnd, ChannelMessage.SubmitWithdrawal.class);
    Payment stuck = withdraw(300, Amount.of(5));
    untilQueued(aliceEnd, () -> {});
    aliceEnd.tell(Input.Command.CLOSE);

    until(() -> statusOf(aliceEnd) == ChannelStatus.CLOSED && stuck.failure() != null);
    assertThat(world.chain.executed(LedgerCall.Close.class)).hasSize(1);
  }

  @Test
  void hubSubmitsTheWithdrawalOfAPeerWithNoGasForItsFee() {
    alice.gas().block(true);
    List<Payment> withdrawals =
        List.of(withdraw(300, null), withdraw(300, Amount.of(4)), withdraw(300, Amount.of(5)));
    settle();

    assertThat(withdrawals)
        .extracting(Payment::failure)
        .containsExactly(Reason.NO_GAS, Reason.FEE_TOO_LOW, null);
    assertEndsInPeace();
    assertThat(gainOf(hub)).isEqualTo(5);
  }

  @Test
  void withdrawalToAnAddressThatTheContractRefusesSetsNothingAside() {
    for (Address recipient : List.of(Address.ZERO, Settings.LEDGER.contract())) {
      assertThat(
              refusalOf(
                  aliceEnd,
                  new Input.Withdraw(
                      new PaymentId("lost"), TOKEN, Amount.of(300), recipient, null)))
          .contains(Reason.TRANSACTION_FAILED);
    }
    assertThat(aliceEnd.state().available(TOKEN)).isEqualTo(Amount.of(DEPOSIT));
  }

  private Payment withdraw(long amount, @Nullable Amount fee) {
    return world.users.withdraw(aliceEnd, TOKEN, Amount.of(amount), fee);
  }

  private LockPlan quote(Amount amount) {
    HopTerms terms = new HopTerms(Settings.FEE, Settings.TIMING.hopGap(), Settings.DISPUTE_TIMEOUT);
    Instant now = world.steps.now();
    return LockPlan.through(
        List.of(new Leg(new Stop(bob.address(), new Asset(Settings.LEDGER, TOKEN)), terms)),
        amount,
        now,
        now.plusSeconds(120));
  }

  @Test
  void paymentsPastTheLimitOfUnfinishedOnesAreRefusedAsBusy() {
    MessageFilter accepts = filter(hubIn, ChannelMessage.Accept.class);

    List<Payment> payments = Stream.generate(() -> payDirectly(aliceEnd, 1)).limit(4097).toList();
    pass(1);
    accepts.lift();
    settle();

    assertThat(payments.subList(0, 4096)).allMatch(Payment::isPaid);
    assertThat(payments.get(4096).failure()).isEqualTo(Reason.BUSY);
  }
}
