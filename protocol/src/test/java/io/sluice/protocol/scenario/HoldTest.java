package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.payment.InvoiceState.Stage;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.cheat.SilentPayer;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Node;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Bob holds payments, and has little trust where he has no gas. Two hubs lead to him. */
class HoldTest extends ThreeNodes {
  private static final Duration HOLD = Duration.ofSeconds(15);

  private final Node other = world.hub("other");
  private final ChannelHost secondEnd = open(bob, other);

  private final Instant deadline;

  HoldTest() {
    settle();
    deadline = world.steps.now().plusSeconds(25);
  }

  @Test
  void aHeldPaymentGivesNoSecretAndOutlastsARestart() {
    Secret secret = holdInvoice(500);
    Payment payment = payInvoice(secret, 500);
    pass(2);
    restart(bob);
    pass(3);
    Payment second = part(other, secret, 500, 500);
    pass(3);
    assertThat(sent(bobEnd, ChannelMessage.Resolve.class)).isEmpty();
    assertThat(second.failure()).isEqualTo(Reason.INVOICE_ALREADY_PAID);

    bob.application().settle(secret.hash());
    bob.application().cancel(secret.hash());
    settle();

    assertThat(payment.isPaid()).isTrue();
    assertThat(stageOf(secret)).isEqualTo(Stage.PAID);
    assertEndsInPeace();
  }

  @Test
  void aHoldEndsByItselfLongBeforeItsLocksAndCannotBeSettledThen() {
    Secret secret = holdInvoice(500);
    List<Payment> parts = List.of(part(hub, secret, 300, 500), part(other, secret, 200, 500));
    pass(HOLD.toSeconds() - 3);
    assertThat(stageOf(secret)).isEqualTo(Stage.HELD);

    pass(9);
    bob.application().settle(secret.hash());
    pass(1);

    assertThat(parts).extracting(Payment::failure).containsOnly(Reason.CANCELLED);
    assertThat(stageOf(secret)).isEqualTo(Stage.CANCELLED);
  }

  @Test
  void aCancelledOrderCostsItsPayerLessThanALockThatExpiresButIsNotFree() {
    Secret order = holdInvoice(5_000);
    payInvoice(order, 5_000);
    pass(8);
    bob.application().cancel(order.hash());
    settle();
    long forOrder = strikeSeconds();

    transfer(world.newSecret(), 5_000);
    settle();

    assertThat(forOrder).isGreaterThan(Duration.ofHours(11).toSeconds());
    assertThat(strikeSeconds() - forOrder).isGreaterThan(forOrder * 5 / 4);
    until(payBob(5_000)::isPaid);
  }

  @Test
  void aLockThatWouldNotLastForTheHoldIsRefused() {
    Secret secret = bob.application().invoice(TOKEN, Amount.of(500), LOCK_LIFE.minusSeconds(35));
    List<Payment> locks = List.of(payInvoice(secret, 500), part(other, secret, 500, 500));
    settle();

    assertThat(locks).extracting(Payment::failure).containsOnly(Reason.EXPIRY_TOO_SOON);
    assertThat(stageOf(secret)).isEqualTo(Stage.OPEN);
  }

  @Test
  void aDisputeOfOnePartsChannelGivesAllPartsBack() {
    Secret secret = holdInvoice(500);
    Payment first = part(hub, secret, 300, 500);
    part(other, secret, 200, 500);
    pass(1);
    secondEnd.tell(Input.Command.DISPUTE);
    pass(10);

    assertThat(first.failure()).isEqualTo(Reason.CANCELLED);
    assertNobodyIsShort();
  }

  @Test
  void locksThatOnlyWaitTakeNoneOfTheTrustOfAPayeeWithNoGas() {
    loseGas();
    part(hub, invoice(900), 500, 900);
    Payment held = payInvoice(holdInvoice(500), 500);
    pass(2);

    Payment honest = payBob(500);
    pass(2);

    assertThat(held.isPending()).isTrue();
    assertThat(honest.isPaid()).isTrue();
  }

  @Test
  void heldPaymentsAreSettledOnlyAsFarAsTheHubIsTrusted() {
    loseGas();
    List<Secret> orders = List.of(holdInvoice(400), holdInvoice(400));
    orders.forEach(secret -> payInvoice(secret, 400));
    pass(2);
    MessageFilter settling = filter(hubOut, ChannelMessage.Update.class);

    orders.forEach(secret -> bob.application().settle(secret.hash()));
    pass(2);
    assertThat(orders).map(this::stageOf).containsExactly(Stage.TAKEN, Stage.HELD);

    settling.release();
    pass(2);
    bob.application().settle(orders.get(1).hash());
    settle();
    assertThat(orders).map(this::stageOf).containsOnly(Stage.PAID);
  }

  /** The small parts would show the hub every secret, while only they counted. */
  @Test
  void aPaymentInPartsCountsInFullBeforeAnyPartHasItsSecret() {
    loseGas();
    hub.behave(new SilentPayer());
    List<Secret> orders = List.of(invoice(450), invoice(450), invoice(450));
    orders.forEach(secret -> part(hub, secret, 400, 450));
    pass(1);
    orders.forEach(secret -> part(other, secret, 50, 450));
    pass(8);

    assertThat(orders).map(this::stageOf).containsExactly(Stage.TAKEN, Stage.OPEN, Stage.OPEN);
  }

  private long strikeSeconds() {
    return hubIn.state().incoming().strikesUntil() - world.steps.now().getEpochSecond();
  }

  private void loseGas() {
    bob.gas().holdOnly(0);
    bob.unsecuredLimit = Amount.of(500);
    pass(4);
  }

  private Secret holdInvoice(long amount) {
    return bob.application().invoice(TOKEN, Amount.of(amount), HOLD);
  }

  private Stage stageOf(Secret secret) {
    return bob.application().stageOf(secret.hash());
  }

  private Payment part(Node from, Secret secret, long amount, long total) {
    PartTag tag = new PartTag(Bytes32.ZERO, Amount.of(total), deadline);
    return world.users.send(
        toBob(secret, amount, LockNote.Purpose.INVOICE)
            .part(List.of(from, bob), Amount.of(amount), tag));
  }
}
