package io.sluice.hub.payment;

import io.sluice.hub.channel.History;
import io.sluice.hub.history.HistoryStore;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Report;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** Passes what channels ask and report to the node's invoices and payments. */
public record ChannelHistory(HistoryStore store, Invoices invoices) implements History {
  @Override
  public CompletableFuture<List<Optional<Outcome>>> claimInvoices(
      ChannelState channel, List<History.InvoiceLock> locks) {
    return invoices.claim(channel, locks);
  }

  @Override
  public CompletableFuture<?> record(ChannelState channel, SortedMap<Long, Report> reports) {
    return store.record(channel, reports);
  }
}
