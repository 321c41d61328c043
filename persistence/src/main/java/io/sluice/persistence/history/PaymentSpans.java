package io.sluice.persistence.history;

import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/**
 * Reads all ended payments for a sum, and decodes only those that their summary cannot stand for.
 */
public final class PaymentSpans {
  private static final int SPANS_A_SLICE = 4;

  private PaymentSpans() {}

  /** The payments of one span that are alike, and were made from one time up to another. */
  public record Summary(
      long span,
      PaymentRecord.Status status,
      PaymentRecord.Direction direction,
      PaymentRecord.Kind kind,
      long chainId,
      Address token,
      BigInteger amount,
      Instant first,
      Instant last) {}

  /** One span: its payments, or else their summaries. */
  public record Span(List<PaymentRecord> payments, List<Summary> summaries) {}

  /** Oldest first, from a span on. A span is decoded unless each of its summaries suffices. */
  public static Slice<Span> slice(Handle handle, long firstSpan, Predicate<Summary> suffices) {
    long end = firstSpan + SPANS_A_SLICE;
    Map<Long, List<Summary>> bySpan =
        Sql.list(
                handle,
                "SELECT span, status, direction, kind, chain_id, asset, amount, first_time, last_time"
                    + " FROM payment_summary WHERE span >= ? AND span < ?",
                PaymentSpans::read,
                firstSpan,
                end)
            .stream()
            .collect(Collectors.groupingBy(Summary::span, TreeMap::new, Collectors.toList()));
    List<Span> spans = new ArrayList<>();
    bySpan.forEach(
        (span, summaries) ->
            spans.add(
                summaries.stream().allMatch(suffices)
                    ? new Span(List.of(), summaries)
                    : new Span(paymentsOf(handle, span), List.of())));
    boolean more = NumberedTable.ENDED_PAYMENTS.newest(handle) >= end * EndedPayments.SPAN;
    return new Slice<>(spans, more ? end : null);
  }

  private static List<PaymentRecord> paymentsOf(Handle handle, long span) {
    long first = span * EndedPayments.SPAN;
    return NumberedTable.ENDED_PAYMENTS
        .between(handle, first, first + EndedPayments.SPAN - 1)
        .stream()
        .sorted(Comparator.comparingLong(Numbered::position))
        .map(Numbered::value)
        .toList();
  }

  private static Summary read(ResultSet row) throws SQLException {
    return new Summary(
        row.getLong("span"),
        PaymentRecord.Status.valueOf(row.getString("status")),
        PaymentRecord.Direction.valueOf(row.getString("direction")),
        PaymentRecord.Kind.valueOf(row.getString("kind")),
        row.getLong("chain_id"),
        Address.of(row.getBytes("asset")),
        row.getBigDecimal("amount").toBigIntegerExact(),
        Instant.ofEpochMilli(row.getLong("first_time")),
        Instant.ofEpochMilli(row.getLong("last_time")));
  }
}
