package io.sluice.persistence.history;

import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.payment.InvoiceState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/** Finds invoices by more than their hashes, among the keys of {@link HistoryIndex}. */
public final class InvoiceIndex {
  /** If more keys fit, matches are common enough to find them by reading. */
  private static final int MOST_CANDIDATES = 50_000;

  private static final int CANDIDATES_A_READ = 256;
  private static final int MOST_WITH_A_REFERENCE = 100;

  private final SortedKeys keys;

  InvoiceIndex(SortedKeys keys) {
    this.keys = keys;
  }

  /** As it is stored. Ask for the query before the read in which it runs. */
  public HandleCallback<Optional<Numbered<InvoiceState>>, RuntimeException> withReference(
      String reference) {
    var found = starting(HistoryKey.REFERENCE.forText(reference), MOST_WITH_A_REFERENCE);
    return handle ->
        found.apply(handle).stream()
            .flatMap(key -> NumberedTable.INVOICES.at(handle, HistoryKey.positionIn(key)).stream())
            .filter(row -> reference.equals(row.value().reference()))
            .findFirst();
  }

  /**
   * Call it within the write of changed rows. A start could not rebuild the key of an old row's new
   * stage, so it goes into its page at once. Only holds, cancellations, late ends and a payer's own
   * hash have one.
   */
  public void storeStages(Handle handle, Collection<Numbered<InvoiceState>> changed, Instant now) {
    for (Numbered<InvoiceState> row : changed) {
      InvoiceState state = row.value();
      HistoryKey.lockHashOf(row.position(), state)
          .ifPresent(key -> SortedKeys.store(handle, List.of(key)));
      // Pruning drops the expiry's key of an invoice that is still held or being paid.
      if (state.isUnpaid() && state.invoice().hasExpired(now)) {
        SortedKeys.store(handle, List.of(HistoryKey.expiryOf(row.position(), now)));
      }
      if (state.whyCancelled().isPresent()) {
        SortedKeys.store(handle, List.of(HistoryKey.CANCELLED_INVOICE.at(row.position())));
      }
      if (state.stage() != InvoiceState.Stage.OPEN && state.invoice().terms().isHold()) {
        List<byte[]> held = List.of(HistoryKey.HELD_INVOICE.at(row.position()));
        if (state.stage() == InvoiceState.Stage.HELD || state.stage() == InvoiceState.Stage.TAKEN) {
          SortedKeys.store(handle, held);
        } else {
          keys.remove(handle, held);
        }
      }
    }
  }

  /** One page, newest first, of the invoices below a position. */
  public CompletableFuture<List<Numbered<InvoiceState>>> page(
      SlicedReads slices, InvoiceFilter filter, long below, int limit) {
    var candidates = candidates(filter);
    if (candidates == null) {
      return slices.first(limit, below, (handle, next) -> readRows(handle, filter, next));
    }
    return slices
        .inTurn(candidates::apply)
        .thenCompose(
            found -> {
              NavigableSet<Long> positions = new TreeSet<>();
              found.forEach(key -> positions.add(HistoryKey.positionIn(key)));
              return slices.first(
                  limit,
                  below,
                  (handle, next) ->
                      found.size() < MOST_CANDIDATES
                          ? readCandidates(handle, filter, positions.headSet(next, false))
                          : readRows(handle, filter, next));
            });
  }

  private @Nullable Function<Handle, List<byte[]>> candidates(InvoiceFilter filter) {
    String reference = filter.reference();
    if (reference != null) {
      return starting(HistoryKey.REFERENCE.forText(reference), MOST_WITH_A_REFERENCE);
    }
    return switch (filter.kind()) {
      case HELD -> starting(HistoryKey.HELD_INVOICE.start(), MOST_CANDIDATES);
      case CANCELLED -> starting(HistoryKey.CANCELLED_INVOICE.start(), MOST_CANDIDATES);
      case UNEXPIRED ->
          keys.between(
              HistoryKey.forExpiry(filter.now()),
              HistoryKey.endOf(HistoryKey.INVOICE_EXPIRY.start()),
              MOST_CANDIDATES);
      case ANY, PAID, UNPAID, FROM_OLD_DATA -> null;
    };
  }

  private Function<Handle, List<byte[]>> starting(byte[] start, int limit) {
    return keys.between(start, HistoryKey.endOf(start), limit);
  }

  private static Slice<Numbered<InvoiceState>> readRows(
      Handle handle, InvoiceFilter filter, long below) {
    long highest = Math.min(below - 1, NumberedTable.INVOICES.newest(handle));
    if (filter.kind() == InvoiceFilter.Kind.FROM_OLD_DATA) {
      highest = Math.min(highest, HistoryMark.LOST_INVOICES.get(handle));
    }
    long lowest = highest - Slice.ROWS + 1;
    return new Slice<>(read(handle, filter, lowest, highest), lowest > 1 ? lowest : null);
  }

  private static Slice<Numbered<InvoiceState>> readCandidates(
      Handle handle, InvoiceFilter filter, NavigableSet<Long> left) {
    List<Numbered<InvoiceState>> found = new ArrayList<>();
    Iterator<Long> newestFirst = left.descendingIterator();
    long position = 0;
    for (int i = 0; i < CANDIDATES_A_READ && newestFirst.hasNext(); i++) {
      position = newestFirst.next();
      found.addAll(read(handle, filter, position, position));
    }
    return new Slice<>(found, newestFirst.hasNext() ? position : null);
  }

  /** Newest first. Both ends are included. */
  private static List<Numbered<InvoiceState>> read(
      Handle handle, InvoiceFilter filter, long lowest, long highest) {
    List<Numbered<StoredHistory.Invoice>> rows =
        Sql.list(
            handle,
            "SELECT position, encoded FROM issued_invoice WHERE position BETWEEN ? AND ?",
            row -> new Numbered<>(row.getLong(1), StoredHistory.Invoice.parseFrom(row.getBytes(2))),
            lowest,
            highest);
    rows.removeIf(row -> !filter.mayMatch(row.value()));
    long lostUpTo = rows.isEmpty() ? 0 : HistoryMark.LOST_INVOICES.get(handle);
    return rows.stream()
        .map(
            row -> {
              InvoiceState state = InvoiceCodec.read(row.value());
              return new Numbered<>(
                  row.position(), row.position() <= lostUpTo ? state.afterLoss() : state);
            })
        .filter(row -> filter.wanted().test(row.value()))
        .sorted(Comparator.comparingLong(row -> -row.position()))
        .toList();
  }
}
