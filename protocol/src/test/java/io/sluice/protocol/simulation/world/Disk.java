package io.sluice.protocol.simulation.world;

import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Commit;
import io.sluice.protocol.state.JournalEntry;
import io.sluice.protocol.state.Opening;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that outlives a node's process. A copy is a backup. */
public final class Disk {
  final Map<ChannelId, List<JournalEntry>> journals = new HashMap<>();
  final Map<PaymentId, ChannelId> pendingPayments = new LinkedHashMap<>();
  final Map<LockHash, Issued> invoices = new HashMap<>();
  final Set<String> outboxKeys = new HashSet<>();
  int cursor;
  long restores;

  /** An invoice, and the one lock that was given its secret. */
  record Issued(SignedInvoice invoice, Secret secret, @Nullable TransferId takenBy) {}

  Disk copy() {
    Disk copy = new Disk();
    journals.forEach((id, journal) -> copy.journals.put(id, new ArrayList<>(journal)));
    copy.pendingPayments.putAll(pendingPayments);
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
