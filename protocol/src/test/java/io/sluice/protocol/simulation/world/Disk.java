package io.sluice.protocol.simulation.world;

import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.JournalEntry;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** All that outlives a node's process. A copy is a backup. */
public final class Disk {
  final Map<ChannelId, List<JournalEntry>> journals = new HashMap<>();
  final PaymentTables payments = new PaymentTables();
  final Map<LockHash, InvoiceState> invoices = new HashMap<>();
  final Set<String> outboxKeys = new HashSet<>();
  int cursor;
  long restores;

  /** Counts a loss of data. An open invoice may have been paid since, and the token revoked. */
  void markLoss(long count) {
    restores = count;
    invoices.replaceAll((hash, invoice) -> invoice.afterLoss());
    payments.revoke();
  }

  Disk copy() {
    Disk copy = new Disk();
    journals.forEach((id, journal) -> copy.journals.put(id, new ArrayList<>(journal)));
    payments.copyTo(copy.payments);
    copy.invoices.putAll(invoices);
    copy.cursor = cursor;
    copy.restores = restores;
    return copy;
  }

  ChannelState replay(ChannelId id) {
    List<JournalEntry> journal = journals.get(id);
    ChannelState state = ChannelState.of((Opening) journal.get(0));
    for (JournalEntry entry : journal.subList(1, journal.size())) {
      state = ((Commit) entry).applyTo(state);
    }
    return state;
  }
}
