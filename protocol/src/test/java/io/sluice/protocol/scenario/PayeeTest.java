package io.sluice.protocol.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.world.MessageFilter;
import io.sluice.protocol.simulation.world.Payment;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.junit.jupiter.api.Test;

class PayeeTest extends ThreeNodes {
  @Test
  void invoiceIsPaidOnce() {
    Secret secret = invoice(500);
    List<Payment> payments = List.of(payInvoice(secret, 500), payInvoice(secret, 500));
    settle();

    assertThat(payments)
        .extracting(Payment::failure)
        .containsExactlyInAnyOrder(null, Reason.INVOICE_ALREADY_PAID);
    assertThat(paidBy(hubOut)).isEqualTo(500);
  }

  @Test
  void lockInAnotherAssetOrForLessGetsNoSecret() {
    List<Payment> payments =
        List.of(
            payInvoice(invoice(500), 499),
            payInvoice(bob.application().invoice(Settings.COIN, Amount.of(500)), 500));
    settle();

    assertThat(payments).extracting(Payment::failure).containsOnly(Reason.INVOICE_NOT_COVERED);
  }

  @Test
  void lockThatArrivesWithLessThanTheMarginLeftGetsNoSecret() {
    MessageFilter updates = filter(hubOut, ChannelMessage.Update.class);
    Payment payment = payBob(500);
    pass(LOCK_LIFE.minus(Settings.TIMING.margin()).toSeconds() + 2);
    updates.release();
    settle();

    assertThat(payment.failure()).isEqualTo(Reason.EXPIRY_TOO_SOON);
  }

  @Test
  void secretIsNotGivenForALockThatWasNeverCoSigned() {
    Lock lock =
        new Lock(1, TOKEN, Amount.of(500), invoice(500).hash(), world.steps.now().plus(LOCK_LIFE));
    Operation add =
        new Operation.AddLock(
            lock, new LockNote(LockNote.Purpose.INVOICE, List.of(), Bytes.EMPTY, ""));
    takeOver(hubOut).offer(List.of(add, new Operation.Pay(TOKEN, Amount.of(DEPOSIT))));
    pass(10);

    assertThat(sent(bobEnd, ChannelMessage.Reject.class)).hasSize(1);
    assertThat(sent(bobEnd, ChannelMessage.Resolve.class)).isEmpty();
  }

  @Test
  void unknownInvoiceFailsAtOnceWhileABareTransferStaysOpen() {
    Secret secret = world.newSecret();
    Payment bare = transfer(secret, 500);
    Payment unknown = payInvoice(secret, 500);
    pass(10);
    assertThat(unknown.failure()).isEqualTo(Reason.UNKNOWN_INVOICE);
    assertThat(bare.isPending()).isTrue();

    assertThat(refusalOf(bobEnd, new Input.ResolveTransfer(1, world.newSecret())))
        .contains(Reason.WRONG_SECRET);
    assertThat(refusalOf(bobEnd, new Input.ResolveTransfer(1, secret))).isEmpty();
    until(bare::isPaid);
  }

  @Test
  void bareTransferCanBeCancelledButNotResolvedInsideTheMargin() {
    Secret secret = world.newSecret();
    Payment payment = transfer(secret, 500);
    pass(LOCK_LIFE.minus(Settings.TIMING.margin()).toSeconds() + 2);

    assertThat(refusalOf(bobEnd, new Input.ResolveTransfer(1, secret)))
        .contains(Reason.EXPIRY_TOO_SOON);
    assertThat(refusalOf(bobEnd, new Input.ResolveTransfer(1, null))).isEmpty();
    settle();
    assertThat(payment.failure()).isEqualTo(Reason.CANCELLED);
  }
}
