package io.sluice.hub.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.history.ReceivingChannel;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class InvoiceStatusTest {
  private final ReceivingChannel channel = new ReceivingChannel();
  private final Lock lock = ReceivingChannel.lock(1);

  @Test
  void anInvoiceIsPaidOnlyOnceTheChannelHasTakenItsSecret() {
    channel.accept(1, new Operation.AddLock(lock, LockNote.NONE));
    assertThat(status()).contains(Invoices.Status.OPEN);

    channel.apply(
        new ChannelEvent.HandlingChosen(
            1, new Handling.Claimed(ReceivingChannel.newSecret(), false)));
    assertThat(status()).contains(Invoices.Status.PAID);
  }

  @Test
  void aLockThatTheChannelFailedPaysNoInvoiceHoweverLongItsPayerKeepsIt() {
    Failure late = Reason.EXPIRY_TOO_SOON.because("late");
    channel.accept(1, new Operation.AddLock(lock, LockNote.NONE));
    channel.apply(new ChannelEvent.HandlingChosen(1, new Handling.Failed(late, null)));
    assertThat(status()).contains(Invoices.Status.EXPIRED);

    channel.report(new Report.LockEnded(lock, LockNote.NONE, null, late));
    channel.accept(2, new Operation.CancelLock(1));
    assertThat(status()).contains(Invoices.Status.EXPIRED);

    channel.apply(new ChannelEvent.ReportsRecorded(1, 1));
    assertThat(status()).isEmpty();
  }

  @Test
  void aLockThatWeCannotSecurePaysOnlyOnceItIsSettledEvenAfterItsExpiry() {
    Secret secret = ReceivingChannel.newSecret();
    channel.accept(1, new Operation.AddLock(lock, LockNote.NONE));
    channel.apply(new ChannelEvent.HandlingChosen(1, new Handling.Asked(secret)));
    assertThat(status()).contains(Invoices.Status.OPEN);

    channel.apply(
        new ChannelEvent.HandlingChosen(
            1, new Handling.Failed(Reason.EXPIRED.because("late"), secret)));
    assertThat(status()).contains(Invoices.Status.OPEN);

    channel.report(new Report.LockEnded(lock, LockNote.NONE, secret, null));
    channel.accept(2, new Operation.SettleLock(1));
    assertThat(status()).contains(Invoices.Status.PAID);
  }

  private Optional<Invoices.Status> status() {
    return TakenInvoices.statusIn(
        channel.state,
        lock.hash(),
        TransferId.of(channel.state.id(), channel.state.counterparty(), lock.id()));
  }
}
