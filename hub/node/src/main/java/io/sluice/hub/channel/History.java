package io.sluice.hub.channel;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** The node's invoices and payments, as a channel needs them. Both calls may be repeated. */
public interface History {
  /**
   * A lock that is to pay an invoice, what the invoice asked it to carry, and its payer's metadata.
   */
  record InvoiceLock(Lock lock, Bytes payeeData, String meta) {}

  /**
   * For each lock its invoice's secret, once it is on disk that this lock may have it; or why not.
   * A part that must wait for others has no outcome yet.
   */
  CompletableFuture<List<Optional<Outcome>>> claimInvoices(
      ChannelState channel, List<InvoiceLock> locks);

  /** Completes once the reports are on disk. */
  CompletableFuture<?> record(ChannelState channel, SortedMap<Long, Report> reports);
}
