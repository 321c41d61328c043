package io.sluice.hub.history;

import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.history.HistoryMark;
import io.sluice.persistence.history.Numbered;
import io.sluice.persistence.history.NumberedTable;
import io.sluice.persistence.node.NodeTable;
import io.sluice.persistence.tab.TabPaymentTable;
import io.sluice.protocol.invoice.SealedPayment;
import io.sluice.protocol.payment.InvoiceDecision;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceRules;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentDetails;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.RefundRules;
import io.sluice.protocol.payment.Trust;
import io.sluice.protocol.payment.WaitingParts;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.LockHash;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** The invoices of one write. */
final class InvoiceRows {
  private final Handle handle;
  private final HistoryMemory memory;
  private final Map<LockHash, Numbered<InvoiceState>> changed = new LinkedHashMap<>();
  private final Map<String, InvoiceState> newReferences = new HashMap<>();

  /** The changed invoices whose locks have another hash, by that hash. */
  private final Map<LockHash, LockHash> byLockHash = new HashMap<>();

  private final EventWriter events;
  private final List<PaymentEffect> effects;
  private long lastPosition;
  private long lostUpTo = -1;

  /** It adds to the effects. */
  InvoiceRows(HistoryMemory memory, EventWriter events, List<PaymentEffect> effects) {
    this.handle = events.handle();
    this.events = events;
    this.effects = effects;
    this.memory = memory;
    this.lastPosition = memory.last.invoice();
  }

  long lastPosition() {
    return lastPosition;
  }

  /** Gives the new invoice, or the earlier one with its reference. */
  InvoiceState issue(InvoiceState invoice) {
    String reference = invoice.reference();
    if (reference != null) {
      Optional<InvoiceState> earlier =
          Optional.ofNullable(newReferences.get(reference))
              .or(
                  () ->
                      memory
                          .index
                          .invoices()
                          .withReference(reference)
                          .withHandle(handle)
                          .map(this::stateOf));
      if (earlier.isPresent()) {
        return earlier.get();
      }
      newReferences.put(reference, invoice);
    }
    add(invoice);
    return invoice;
  }

  private void add(InvoiceState invoice) {
    changed.put(invoice.hash(), new Numbered<>(++lastPosition, invoice));
    memory.index.add(lastPosition, invoice);
  }

  /** Runs the rules on the invoice with this hash, and keeps what they have changed. */
  InvoiceDecision decide(LockHash hash, Trust trust, InvoiceInput input) {
    Optional<Numbered<InvoiceState>> row = find(hash).or(() -> namedIn(input));
    Optional<InvoiceDecision> tooMany =
        row.isEmpty() ? memory.smallPayments.refusalOf(input, events.now()) : Optional.empty();
    if (tooMany.isPresent()) {
      return tooMany.get();
    }
    InvoiceDecision decision =
        InvoiceRules.decide(row.map(this::stateOf).orElse(null), memory.waitingParts, trust, input);
    InvoiceState next = decision.next();
    if (next != null) {
      row.ifPresentOrElse(stored -> change(stored, next), () -> add(next));
      memory.smallPayments.count(next, events.now());
      events.addInvoiceChange(next);
      if (next.stage() == InvoiceState.Stage.PAID) {
        TabPaymentTable.onPaid(handle, next.invoice());
      }
      for (WaitingParts.Part part : decision.released()) {
        effects.add(
            new PaymentEffect.Release(
                part.channel(), new Input.InvoiceChecked(part.lock().id(), decision.outcome())));
      }
    }
    return decision;
  }

  /** Counts a refund that has started or ended against its invoices. */
  void countRefund(PaymentRecord refund) {
    for (PaymentDetails.Share share : refund.details().refunds()) {
      Numbered<InvoiceState> row = find(share.of()).orElseThrow();
      InvoiceState next = row.value().afterRefund(refund, share.amount());
      change(row, next);
      if (refund.result().status() == PaymentRecord.Status.SUCCEEDED) {
        events.addInvoiceRefunded(next, refund.id(), share.amount());
      }
    }
  }

  /** A loss is counted a moment before it is stored, and all is old data from then on. */
  Optional<RefundRules.Issued> issued(LockHash hash, long losses) {
    return find(hash)
        .map(
            row ->
                new RefundRules.Issued(
                    row.value(),
                    row.position() <= HistoryMark.LOST_INVOICES.get(handle)
                        || NodeTable.past(handle).restores() != losses));
  }

  Optional<Numbered<InvoiceState>> find(LockHash hash) {
    return Optional.ofNullable(changed.get(byLockHash.getOrDefault(hash, hash)))
        .or(() -> memory.invoice(hash))
        .or(() -> memory.index.invoice(hash).withHandle(handle));
  }

  Stream<LockHash> lapsedRebalances() {
    return changed.values().stream()
        .map(Numbered::value)
        .filter(invoice -> invoice.into() != null && invoice.stage() == InvoiceState.Stage.LAPSED)
        .map(InvoiceState::hash);
  }

  void write() {
    Map<Boolean, List<Numbered<InvoiceState>>> byIsNew =
        changed.values().stream()
            .collect(Collectors.partitioningBy(row -> row.position() > memory.last.invoice()));
    NumberedTable.INVOICES.insert(handle, byIsNew.getOrDefault(true, List.of()));
    NumberedTable.INVOICES.update(handle, byIsNew.getOrDefault(false, List.of()));
    memory.index.invoices().storeStages(handle, changed.values(), events.now());
  }

  /** For the actor, once the write is stored. */
  void remember() {
    changed.values().forEach(memory::keep);
  }

  /** An invoice with no amount is named only inside the seal. */
  private Optional<Numbered<InvoiceState>> namedIn(InvoiceInput input) {
    return input instanceof InvoiceInput.FromPayer claim
        ? Optional.ofNullable(claim.payment()).map(SealedPayment::id).flatMap(this::find)
        : Optional.empty();
  }

  private void change(Numbered<InvoiceState> stored, InvoiceState next) {
    changed.put(next.hash(), new Numbered<>(stored.position(), next));
    if (!next.invoice().terms().hasAmount()) {
      byLockHash.put(next.lockHash(), next.hash());
    }
  }

  /** A loss is stored behind the actor's back, so each write reads the mark anew. */
  private InvoiceState stateOf(Numbered<InvoiceState> row) {
    if (!row.value().isUndecided()) {
      return row.value();
    }
    if (lostUpTo < 0) {
      lostUpTo = HistoryMark.LOST_INVOICES.get(handle);
    }
    return row.position() <= lostUpTo ? row.value().afterLoss() : row.value();
  }
}
