package io.sluice.persistence.history;

import io.sluice.protocol.payment.PaymentRecord;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * A search for one page of payments, newest first. Each step is one short read, so that no search
 * keeps a reader from other work. A step gives a new search, and so may run again.
 *
 * @param before only positions below it are still to be read
 * @param candidates the positions that an id's prefix leaves, highest first; null for any
 */
record PaymentSearch(
    PaymentFilter filter,
    int limit,
    long before,
    @Nullable List<Long> candidates,
    NavigableMap<Long, PaymentRecord> found) {
  private static final int ROWS_A_STEP = 1024;
  private static final int SPANS_A_STEP = 1024;

  /** A prefix that more payments have is common enough to find them by reading. */
  static final int MOST_CANDIDATES = 50_000;

  /** The first step. The open payments come first, as one may end during the search. */
  static PaymentSearch start(
      Handle handle,
      PaymentFilter filter,
      int limit,
      long before,
      @Nullable List<Long> candidates) {
    NavigableMap<Long, PaymentRecord> found = new TreeMap<>();
    if (filter.status() == null || filter.status() == PaymentRecord.Status.PENDING) {
      NumberedTable.OPEN_PAYMENTS.between(handle, 0, before - 1).stream()
          .filter(row -> filter.matches(row.value().payment()))
          .forEach(row -> found.put(row.position(), row.value().payment()));
    }
    boolean anyEnded =
        !spans(handle, filter, EndedPayments.ALL_SPANS, EndedPayments.ALL_SPANS).isEmpty();
    long end = anyEnded ? Math.min(before, NumberedTable.ENDED_PAYMENTS.newest(handle) + 1) : 0;
    return new PaymentSearch(filter, limit, end, candidates, found).step(handle);
  }

  CompletableFuture<List<PaymentRecord>> finish(SlicedReads slices) {
    return isDone()
        ? CompletableFuture.completedFuture(
            found.descendingMap().values().stream().limit(limit).toList())
        : slices.inTurn(this::step).thenCompose(next -> next.finish(slices));
  }

  private boolean isDone() {
    return before == 0 || found.tailMap(before, true).size() >= limit;
  }

  private PaymentSearch step(Handle handle) {
    if (isDone()) {
      return this;
    }
    return candidates == null ? readSpans(handle) : readCandidates(handle, candidates);
  }

  private PaymentSearch readCandidates(Handle handle, List<Long> all) {
    List<Long> next =
        all.stream()
            .filter(position -> position < before)
            .limit(Math.min(ROWS_A_STEP, 4L * limit))
            .toList();
    return with(
        next.stream()
            .flatMap(position -> NumberedTable.ENDED_PAYMENTS.at(handle, position).stream())
            .toList(),
        next.isEmpty() ? 0 : next.get(next.size() - 1));
  }

  private PaymentSearch readSpans(Handle handle) {
    long highest = (before - 1) / EndedPayments.SPAN;
    long lowest = Math.max(0, highest - SPANS_A_STEP);
    List<Long> spans = spans(handle, filter, lowest, highest);
    PaymentSearch search = spans.isEmpty() ? with(List.of(), lowest * EndedPayments.SPAN) : this;
    for (long span : spans) {
      if (!search.isDone()) {
        long first = span * EndedPayments.SPAN;
        long last = Math.min(before, first + EndedPayments.SPAN) - 1;
        search = search.with(NumberedTable.ENDED_PAYMENTS.between(handle, first, last), first);
      }
    }
    return search;
  }

  private PaymentSearch with(List<Numbered<PaymentRecord>> rows, long reached) {
    NavigableMap<Long, PaymentRecord> all = new TreeMap<>(found);
    rows.stream()
        .filter(row -> filter.matches(row.value()))
        .forEach(row -> all.put(row.position(), row.value()));
    return new PaymentSearch(filter, limit, reached, candidates, all);
  }

  /** The highest few of these spans that may hold a match. */
  private static List<Long> spans(Handle handle, PaymentFilter filter, long lowest, long highest) {
    Map<String, Object> conditions = filter.conditions();
    conditions.put("span >= ?", lowest);
    conditions.put("span <= ?", highest);
    String query =
        "SELECT span FROM payment_summary WHERE %s ORDER BY span DESC LIMIT %s"
            .formatted(String.join(" AND ", conditions.keySet()), ROWS_A_STEP / EndedPayments.SPAN);
    return Sql.list(handle, query, row -> row.getLong(1), conditions.values().toArray()).stream()
        .distinct()
        .toList();
  }
}
