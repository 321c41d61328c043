package io.sluice.hub.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SentRowsTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_000_000);

  private final ReceivingChannel channel = new ReceivingChannel();
  private final LockHash invoice = ReceivingChannel.newSecret().hash();

  @Test
  void anInvoiceIsFreeAgainAfterAFailureUnlessItsSecretIsKnown(@TempDir Path directory) {
    try (Database database = Database.create(directory)) {
      payAndFail(database, "first", Reason.EXPIRED);
      payAndFail(database, "second", Reason.SECRET_KNOWN);

      assertThatThrownBy(() -> payAndFail(database, "third", Reason.EXPIRED))
          .rootCause()
          .isInstanceOfSatisfying(
              RefusedException.class,
              refusal -> assertThat(refusal.reason()).isEqualTo(Reason.SECRET_KNOWN));
    }
  }

  private void payAndFail(Database database, String id, Reason reason) {
    PaymentRecord payment =
        new PaymentRecord(
            new PaymentId(id),
            PaymentRecord.Direction.SENT,
            PaymentRecord.Kind.INVOICE,
            NOW,
            1,
            channel.state.id(),
            channel.state.counterparty(),
            Address.ZERO,
            Amount.of(5),
            Amount.ZERO,
            "",
            new PaymentRecord.LockTerms(invoice, NOW, "", null),
            null,
            PaymentRecord.Result.PENDING);
    database
        .write(
            handle -> {
              SentRows rows = new SentRows(handle, new EventWriter(handle, NOW));
              rows.insertUnlessKnown(payment, null);
              return rows.end(new Report.Failed(payment.id(), 1, reason.because("so it ended")));
            })
        .join();
  }
}
