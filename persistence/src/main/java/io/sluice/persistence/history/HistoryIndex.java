package io.sluice.persistence.history;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.PaymentRecord.Direction;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.HandleCallback;
import org.jspecify.annotations.Nullable;

/**
 * Finds payments and invoices by their ids and hashes. The newest keys are only in memory, so one
 * index serves a node, and every new row must be added to it. Each search gives a query: ask for it
 * first, and then run it in a read or a write.
 */
public final class HistoryIndex {
  /** How many new rows make it worth rewriting the pages. A start reads as many. */
  static final int ROWS_IN_MEMORY = 32_768;

  private static final int MOST_WITH_ONE_KEY = 10_000;
  private static final int MOST_WITH_A_ROUTING_ID = 100;
  private static final int MOST_PRUNED = 128;

  private final SortedKeys keys = new SortedKeys();
  private final InvoiceIndex invoices = new InvoiceIndex(keys);
  private final int rowsInMemory;
  private volatile Positions indexed;

  /** The last payment and the last invoice. */
  public record Positions(long payment, long invoice) {}

  /** A write, which may be refused once its node has stopped. */
  public interface Writes {
    <T> CompletableFuture<T> write(HandleCallback<T, RuntimeException> changes);
  }

  /** Invoices that are deleted, and what is to be done once that is stored. */
  public record Pruned(List<LockHash> invoices, boolean more, Runnable afterwards) {}

  private HistoryIndex(Positions indexed, int rowsInMemory) {
    this.indexed = indexed;
    this.rowsInMemory = rowsInMemory;
  }

  /** Adds the rows that the pages lack: few, or after a migration all. It blocks. */
  public static HistoryIndex open(Database database) {
    return open(database, ROWS_IN_MEMORY);
  }

  static HistoryIndex open(Database database, int rowsInMemory) {
    HistoryIndex index =
        new HistoryIndex(
            database
                .read(
                    handle ->
                        new Positions(
                            HistoryMark.INDEXED_PAYMENTS.get(handle),
                            HistoryMark.INDEXED_INVOICES.get(handle)))
                .join(),
            rowsInMemory);
    database
        .read(NumberedTable.OPEN_PAYMENTS::all)
        .join()
        .forEach(row -> index.add(row.position(), row.value().payment()));
    while (true) {
      Positions reached = database.read(index::addNextRows).join();
      if (!index.isDue(reached)) {
        return index;
      }
      index.store(reached, database::write).join();
    }
  }

  /** No position up to these may be used again, even if its row is deleted. */
  public static Positions last(Handle handle) {
    return new Positions(
        Collections.max(
            List.of(
                NumberedTable.OPEN_PAYMENTS.newest(handle),
                NumberedTable.ENDED_PAYMENTS.newest(handle),
                HistoryMark.INDEXED_PAYMENTS.get(handle))),
        Collections.max(
            List.of(
                NumberedTable.INVOICES.newest(handle),
                HistoryMark.INDEXED_INVOICES.get(handle),
                HistoryMark.LOST_INVOICES.get(handle))));
  }

  /** Call it within the row's write, so that whoever hears of the row finds it. */
  public void add(long position, PaymentRecord payment) {
    HistoryKey.of(position, payment).forEach(keys::add);
  }

  /** For a payment whose deletion is stored. A key that has reached its page stays there. */
  public void forget(long position, PaymentRecord payment) {
    keys.forget(HistoryKey.of(position, payment));
  }

  public void add(long position, InvoiceState invoice) {
    HistoryKey.of(position, invoice).forEach(keys::add);
  }

  public boolean isDue(Positions last) {
    Positions done = indexed;
    return last.payment() - done.payment() + last.invoice() - done.invoice() >= rowsInMemory;
  }

  /**
   * Moves the keys of the stored rows up to these into the pages, in many short writes. One at a
   * time.
   */
  public CompletableFuture<?> store(Positions upTo, Writes writes) {
    CompletableFuture<Boolean> stored = new CompletableFuture<>();
    store(keys.waiting(), writes, stored);
    return stored
        .thenCompose(
            all ->
                writes.write(
                    handle -> {
                      HistoryMark.INDEXED_PAYMENTS.raise(handle, upTo.payment());
                      HistoryMark.INDEXED_INVOICES.raise(handle, upTo.invoice());
                      return upTo;
                    }))
        .thenAccept(marked -> indexed = marked);
  }

  public HandleCallback<Optional<Numbered<PaymentRecord>>, RuntimeException> payment(
      PaymentId id, Direction direction) {
    return firstPayment(
        HistoryKey.forId(direction, id),
        payment -> payment.id().equals(id) && payment.direction() == direction);
  }

  /** A sent payment with this id, or else a received one. */
  public HandleCallback<Optional<Numbered<PaymentRecord>>, RuntimeException> payment(PaymentId id) {
    var sent = payment(id, Direction.SENT);
    var received = payment(id, Direction.RECEIVED);
    return handle -> sent.withHandle(handle).or(() -> received.withHandle(handle));
  }

  /** The sent payment that has paid this invoice, or still may. */
  public HandleCallback<Optional<Numbered<PaymentRecord>>, RuntimeException> paying(
      LockHash invoice) {
    // No payment of an invoice starts while another holds it, so only the newest can.
    var newest =
        firstPayment(
            HistoryKey.PAID_INVOICE.forHash(invoice),
            payment -> payment.invoice().equals(Optional.of(invoice)));
    return handle -> newest.withHandle(handle).filter(row -> row.value().holdsInvoice(invoice));
  }

  /** Newest first. */
  public HandleCallback<List<PaymentRecord>, RuntimeException> withRoutingId(String routingId) {
    var positions = positions(HistoryKey.forRoutingId(routingId), MOST_WITH_A_ROUTING_ID);
    return handle ->
        positions.apply(handle).stream()
            .flatMap(position -> paymentAt(handle, position).stream())
            .map(Numbered::value)
            .filter(
                payment -> payment.lock() != null && routingId.equals(payment.lock().routingId()))
            .toList();
  }

  /** One page, newest first, of the payments that are older than {@code after}. */
  public CompletableFuture<List<PaymentRecord>> page(
      SlicedReads slices, PaymentFilter filter, @Nullable PaymentId after, int limit) {
    return slices.inTurn(search(filter, after, limit)).thenCompose(first -> first.finish(slices));
  }

  private HandleCallback<PaymentSearch, RuntimeException> search(
      PaymentFilter filter, @Nullable PaymentId after, int limit) {
    var last = after == null ? null : cursor(after, filter.direction());
    String prefix = filter.idPrefix();
    var withPrefix =
        Stream.of(Direction.values())
            .flatMap(
                direction ->
                    Stream.ofNullable(prefix)
                        .map(
                            start ->
                                positions(
                                    HistoryKey.forIdPrefix(direction, start),
                                    PaymentSearch.MOST_CANDIDATES)))
            .toList();
    return handle -> {
      long before =
          last == null
              ? Long.MAX_VALUE
              : last.withHandle(handle)
                  .orElseThrow(
                      () -> Reason.UNKNOWN_PAYMENT.exception("there is no payment " + after))
                  .position();
      List<Long> candidates =
          withPrefix.stream()
              .flatMap(query -> query.apply(handle).stream())
              .sorted(Comparator.reverseOrder())
              .toList();
      boolean few = prefix != null && candidates.size() < PaymentSearch.MOST_CANDIDATES;
      return PaymentSearch.start(handle, filter, limit, before, few ? candidates : null);
    };
  }

  /** As it is stored. {@link HistoryMark#LOST_INVOICES} says whether it is from old data. */
  public HandleCallback<Optional<Numbered<InvoiceState>>, RuntimeException> invoice(LockHash hash) {
    var positions = positions(HistoryKey.INVOICE.forHash(hash), MOST_WITH_ONE_KEY);
    return handle ->
        positions.apply(handle).stream()
            .flatMap(position -> NumberedTable.INVOICES.at(handle, position).stream())
            .filter(row -> row.value().hash().equals(hash) || row.value().lockHash().equals(hash))
            .findFirst();
  }

  public InvoiceIndex invoices() {
    return invoices;
  }

  /** Whether {@link #pruneInvoices} has work to do. */
  public HandleCallback<Boolean, RuntimeException> hasInvoicesToPrune(Instant expiredBefore) {
    var oldest = expired(expiredBefore, 1);
    return handle -> !oldest.apply(handle).isEmpty();
  }

  /** Deletes some of the unpaid invoices that expired before this time. */
  public Pruned pruneInvoices(Handle handle, Instant expiredBefore) {
    long lostUpTo = HistoryMark.LOST_INVOICES.get(handle);
    List<byte[]> due = expired(expiredBefore, MOST_PRUNED).apply(handle);
    List<Numbered<InvoiceState>> unpaid =
        due.stream()
            .flatMap(key -> NumberedTable.INVOICES.at(handle, HistoryKey.positionIn(key)).stream())
            .filter(
                row ->
                    (row.position() <= lostUpTo ? row.value().afterLoss() : row.value()).isUnpaid()
                        && row.value().invoice().terms().expiry().isBefore(expiredBefore))
            .toList();
    NumberedTable.INVOICES.delete(handle, unpaid.stream().map(Numbered::position).toList());
    List<byte[]> gone = new ArrayList<>(due);
    for (Numbered<InvoiceState> row : unpaid) {
      gone.addAll(HistoryKey.of(row.position(), row.value()));
      if (row.value().whyCancelled().isPresent()) {
        gone.add(HistoryKey.CANCELLED_INVOICE.at(row.position()));
      }
    }
    keys.remove(handle, gone);
    return new Pruned(
        unpaid.stream().map(row -> row.value().hash()).toList(),
        due.size() == MOST_PRUNED,
        () -> keys.forget(gone));
  }

  /**
   * A sent and a received payment may share an id. Unless the list's direction says which is meant,
   * it is the older, so that paging ends.
   */
  private HandleCallback<Optional<Numbered<PaymentRecord>>, RuntimeException> cursor(
      PaymentId id, @Nullable Direction listed) {
    var both = Stream.of(Direction.values()).map(direction -> payment(id, direction)).toList();
    return handle ->
        both.stream()
            .flatMap(query -> query.withHandle(handle).stream())
            .min(
                Comparator.comparing(
                        (Numbered<PaymentRecord> row) -> row.value().direction() != listed)
                    .thenComparing(Numbered::position));
  }

  private Function<Handle, List<byte[]>> expired(Instant before, int limit) {
    return keys.between(
        HistoryKey.forExpiry(Instant.EPOCH),
        HistoryKey.forExpiry(Collections.max(List.of(before, Instant.EPOCH))),
        limit);
  }

  private Positions addNextRows(Handle handle) {
    long payment = indexed.payment();
    for (Numbered<PaymentRecord> row :
        NumberedTable.ENDED_PAYMENTS.after(handle, payment, rowsInMemory)) {
      add(row.position(), row.value());
      payment = row.position();
    }
    long invoice = indexed.invoice();
    for (Numbered<InvoiceState> row : NumberedTable.INVOICES.after(handle, invoice, rowsInMemory)) {
      add(row.position(), row.value());
      invoice = row.position();
    }
    return new Positions(payment, invoice);
  }

  /** Not a chain of futures, whose length could overflow the stack when it ends. */
  @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to the last parameter.
  private void store(List<byte[]> left, Writes writes, CompletableFuture<Boolean> stored) {
    if (left.isEmpty()) {
      stored.complete(true);
      return;
    }
    writes
        .write(handle -> SortedKeys.store(handle, left))
        .thenAccept(
            count -> {
              keys.forget(left.subList(0, count));
              store(left.subList(count, left.size()), writes, stored);
            })
        .exceptionally(
            error -> {
              stored.completeExceptionally(error);
              return null;
            });
  }

  private HandleCallback<Optional<Numbered<PaymentRecord>>, RuntimeException> firstPayment(
      byte[] start, Predicate<PaymentRecord> wanted) {
    var positions = positions(start, MOST_WITH_ONE_KEY);
    return handle -> {
      for (long position : positions.apply(handle)) {
        Optional<Numbered<PaymentRecord>> found =
            paymentAt(handle, position).filter(row -> wanted.test(row.value()));
        if (found.isPresent()) {
          return found;
        }
      }
      return Optional.empty();
    };
  }

  private Function<Handle, List<Long>> positions(byte[] start, int limit) {
    return keys.between(start, HistoryKey.endOf(start), limit)
        .andThen(
            found ->
                found.isEmpty() ? List.of() : found.stream().map(HistoryKey::positionIn).toList());
  }

  private static Optional<Numbered<PaymentRecord>> paymentAt(Handle handle, long position) {
    return NumberedTable.ENDED_PAYMENTS
        .at(handle, position)
        .or(
            () ->
                NumberedTable.OPEN_PAYMENTS
                    .at(handle, position)
                    .map(row -> new Numbered<>(position, row.value().payment())));
  }
}
