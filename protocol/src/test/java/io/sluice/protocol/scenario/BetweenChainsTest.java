package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.relay.ForwardLimits;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.simulation.cheat.SilentPayer;
import io.sluice.protocol.simulation.ledger.GasTable;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.simulation.world.Users;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Forwards to another ledger, which are fronted or refused. The world's one chain plays both. */
class BetweenChainsTest extends ThreeNodes {
  private static final Asset ELSEWHERE =
      new Asset(new LedgerId(2, Settings.LEDGER.contract()), TOKEN);

  BetweenChainsTest() {
    hub.rate = Rate.parse("1");
    hub.crossChainLimit = Amount.of(1_000);
  }

  @Test
  void onePayerGetsItsShareOfTheLimitAndNoMore() {
    hub.limits = new ForwardLimits(Amount.ZERO, Settings.DISPUTE_TIMEOUT, 50, false, Amount.ZERO);
    Payment within = send(world.newSecret(), 500, LockNote.Purpose.TRANSFER);
    Payment beyond = send(world.newSecret(), 20, LockNote.Purpose.TRANSFER);
    pass(1);

    assertThat(within.isPending()).isTrue();
    assertThat(beyond.failure()).isEqualTo(Reason.NO_CAPACITY);
  }

  @Test
  void allPayersTogetherStayWithinTheLimit() {
    send(world.newSecret(), 900, LockNote.Purpose.TRANSFER);
    Node carol = world.peer("carol");
    open(carol, hub);
    pass(14);

    Payment beyond = send(carol, invoice(101), 101, LockNote.Purpose.INVOICE);
    Payment within = send(carol, invoice(100), 100, LockNote.Purpose.INVOICE);
    pass(1);

    assertThat(beyond.failure()).isEqualTo(Reason.NO_CAPACITY);
    assertThat(within.isPaid()).isTrue();
  }

  @Test
  void whatCannotBeFrontedIsRefused() {
    Payment dust = send(invoice(10), 10, LockNote.Purpose.INVOICE);
    settle();
    hub.gas().holdOnly(GasTable.USE.reserve() + 50_000);
    Payment noGasToSetAside = send(invoice(500), 500, LockNote.Purpose.INVOICE);
    settle();
    hub.gas().refill();
    hub.forgetWorthOfToken();
    Payment unknownWorth = send(invoice(500), 500, LockNote.Purpose.INVOICE);
    settle();

    assertThat(List.of(dust, noGasToSetAside, unknownWorth))
        .extracting(Payment::failure)
        .containsExactly(Reason.LIMIT_EXCEEDED, Reason.NO_GAS, Reason.NO_ROUTE);
    assertThat(sent(hubOut, ChannelMessage.Update.class)).isEmpty();
  }

  @Test
  void forwardIsNotPaidWhileTheIncomingChainIsHalted() {
    MessageFilter secrets = filter(hubOut, RelayMessage.Unpaid.class);
    filter(hubIn, ChannelMessage.Resolve.class);
    send(invoice(500), 500, LockNote.Purpose.INVOICE);
    pass(1);
    hub.watcher().stall(20_000);
    pass(12);
    secrets.release();
    pass(5);
    assertThat(sent(hubIn, RelayMessage.PayOut.class)).isEmpty();

    pass(8);

    assertThat(paidBy(hubOut)).isEqualTo(500);
  }

  @Test
  void secretIsRevealedWithTheWholeGapLeft() {
    Secret secret = invoice(500);
    Instant outgoingExpiry = world.steps.now().plusSeconds(40);
    filter(hubIn, ChannelMessage.Resolve.class);

    send(secret, 500, LockNote.Purpose.INVOICE);
    until(() -> world.chain.ledger().revealOf(secret.hash()).isPresent());

    assertThat(world.steps.now()).isBetween(outgoingExpiry, outgoingExpiry.plusSeconds(12));
  }

  @Test
  void payerHasNoMoreForwardsUnderWayThanTheHubWouldRevealFor() {
    MessageFilter secrets = filter(hubIn, ChannelMessage.Resolve.class);
    List<Payment> payments =
        IntStream.range(0, 20)
            .mapToObj(i -> send(invoice(30), 30, LockNote.Purpose.INVOICE))
            .toList();
    pass(3);
    assertThat(paidBy(hubOut)).isEqualTo(8 * 30);

    secrets.release();
    settle();

    assertThat(payments).allMatch(Payment::isPaid);
  }

  @Test
  void forwardsThatWaitForAPlaceStopOnceTheirPayerHasUsedUpItsAllowance() {
    alice.behave(new SilentPayer());
    for (int i = 0; i < 24; i++) {
      Secret secret = invoice(30);
      Instant expiry = world.steps.now().plusSeconds(i < 8 ? 40 : 130);
      world.users.send(
          toBob(secret, 30, LockNote.Purpose.INVOICE),
          new LockPlan(
              Amount.of(32),
              expiry.plusSeconds(40),
              List.of(new Hop(bob.address(), ELSEWHERE, Amount.of(30), expiry))));
    }
    pass(200);

    assertThat(paidBy(hubOut)).isEqualTo(8 * 30);
    assertThat(world.chain.gasUsedBy(hub)).isLessThan(250_000);
  }

  private Payment send(Secret secret, long amount, LockNote.Purpose purpose) {
    return send(alice, secret, amount, purpose);
  }

  private Payment send(Node payer, Secret secret, long amount, LockNote.Purpose purpose) {
    Instant expiry = world.steps.now().plusSeconds(40);
    return world.users.send(
        new Users.Transfer(
            List.of(payer, hub, bob), TOKEN, Amount.of(amount), secret.hash(), purpose, LOCK_LIFE),
        new LockPlan(
            Amount.of(amount + 2),
            expiry.plusSeconds(100),
            List.of(new Hop(bob.address(), ELSEWHERE, Amount.of(amount), expiry))));
  }
}
