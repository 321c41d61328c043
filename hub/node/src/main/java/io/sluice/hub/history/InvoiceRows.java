package io.sluice.hub.history;

import io.sluice.persistence.history.HistoryMark;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.NumberedTable;
import io.sluice.protocol.payment.InvoiceDecision;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceRules;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.value.LockHash;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** The invoices of one write. */
final class InvoiceRows {
  private final Handle handle;
  private final HistoryMemory memory;
  private final Map<LockHash, Numbered<InvoiceState>> changed = new LinkedHashMap<>();
  private long lastPosition;
  private long lostUpTo = -1;

  InvoiceRows(Handle handle, HistoryMemory memory) {
    this.handle = handle;
    this.memory = memory;
    this.lastPosition = memory.last.invoice();
  }

  long lastPosition() {
    return lastPosition;
  }

  void add(InvoiceState invoice) {
    changed.put(invoice.hash(), new Numbered<>(++lastPosition, invoice));
    memory.index.add(lastPosition, invoice);
  }

  /** Runs the rules on the invoice with this hash, and keeps what they have changed. */
  InvoiceDecision decide(LockHash hash, InvoiceInput input) {
    Optional<Numbered<InvoiceState>> row = find(hash);
    InvoiceDecision decision =
        InvoiceRules.decide(row.map(this::stateOf).orElse(null), memory.waitingParts, input);
    InvoiceState next = decision.next();
    if (next != null) {
      row.ifPresentOrElse(
          stored -> changed.put(hash, new Numbered<>(stored.position(), next)), () -> add(next));
    }
    return decision;
  }

  Optional<Numbered<InvoiceState>> find(LockHash hash) {
    return Optional.ofNullable(changed.get(hash))
        .or(() -> memory.invoice(hash))
        .or(() -> memory.index.invoice(hash).withHandle(handle));
  }

  void write() {
    Map<Boolean, List<Numbered<InvoiceState>>> byIsNew =
        changed.values().stream()
            .collect(Collectors.partitioningBy(row -> row.position() > memory.last.invoice()));
    NumberedTable.INVOICES.insert(handle, byIsNew.getOrDefault(true, List.of()));
    NumberedTable.INVOICES.update(handle, byIsNew.getOrDefault(false, List.of()));
  }

  /** For the actor, once the write is stored. */
  void remember() {
    changed.values().forEach(memory::keep);
  }

  /** A loss is stored behind the actor's back, so each write reads the mark anew. */
  private InvoiceState stateOf(Numbered<InvoiceState> row) {
    if (row.value().stage() != InvoiceState.Stage.OPEN) {
      return row.value();
    }
    if (lostUpTo < 0) {
      lostUpTo = HistoryMark.LOST_INVOICES.get(handle);
    }
    return row.position() <= lostUpTo ? row.value().afterLoss() : row.value();
  }
}
