package io.sluice.hub.history;

import io.sluice.persistence.history.BookTable;
import io.sluice.protocol.books.PaymentEntries;
import io.sluice.protocol.payment.InvoiceState;
import java.time.Instant;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Fails a rebalance that was paid out, and whose returning lock ended unpaid, and books the loss.
 * Either end may come first, so the write that has one of them looks for the other.
 */
final class UnreturnedRebalances {
  private UnreturnedRebalances() {}

  /** Call it once the rows of this write are stored. */
  static void book(Handle handle, PaymentRows payments, InvoiceRows invoices, Instant now) {
    Stream.concat(payments.endedRebalances(), invoices.lapsedRebalances())
        .distinct()
        .filter(
            hash ->
                invoices
                    .find(hash)
                    .filter(row -> row.value().stage() == InvoiceState.Stage.LAPSED)
                    .isPresent())
        .flatMap(hash -> payments.failUnreturned(hash).stream())
        .forEach(
            sent ->
                BookTable.add(
                    handle, BookTable.Origin.REPORT, 0, PaymentEntries.ofUnreturned(sent, now)));
  }
}
