package io.sluice.persistence.history;

import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;

/**
 * Writes ended payments with their summary. The summary says which kinds of payment each hour and
 * each span of positions holds, so a search or a sum reads no payment that it does not need.
 */
public final class EndedPayments {
  static final int SPAN = 256;
  static final long ALL_SPANS = -1;
  static final long HOUR_MILLIS = 3_600_000;

  private static final String ADD =
      """
      UPDATE payment_summary SET payments = payments + ?, amount = amount + ?,
        first_time = LEAST(first_time, ?), last_time = GREATEST(last_time, ?)
      WHERE span = ? AND epoch_hour = ? AND status = ? AND direction = ? AND kind = ?
        AND channel_id = ? AND chain_id = ? AND asset = ?
      """;
  private static final String INSERT =
      """
      INSERT INTO payment_summary (payments, amount, first_time, last_time,
        span, epoch_hour, status, direction, kind, channel_id, chain_id, asset)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
      """;

  private EndedPayments() {}

  private record Group(
      long span,
      long hour,
      PaymentRecord.Status status,
      PaymentRecord.Direction direction,
      PaymentRecord.Kind kind,
      ChannelId channel,
      long chainId,
      Address asset) {}

  private record Sum(long payments, BigInteger amount, long firstTime, long lastTime) {
    Sum plus(Sum more) {
      return new Sum(
          payments + more.payments,
          amount.add(more.amount),
          Math.min(firstTime, more.firstTime),
          Math.max(lastTime, more.lastTime));
    }
  }

  public static void insert(Handle handle, Collection<Numbered<PaymentRecord>> rows) {
    NumberedTable.ENDED_PAYMENTS.insert(handle, rows);
    Map<Group, Sum> sums = new HashMap<>();
    rows.forEach(row -> count(sums, row, 1, row.value().amount().units()));
    store(handle, sums);
  }

  /** Adds to a received payment that stands for several. */
  public static void increase(Handle handle, Numbered<PaymentRecord> row, Amount more) {
    replace(handle, row, row.value().withAmount(row.value().amount().plus(more)));
  }

  /** Stores a new version of a payment that has ended. */
  public static void replace(Handle handle, Numbered<PaymentRecord> row, PaymentRecord next) {
    Numbered<PaymentRecord> replaced = new Numbered<>(row.position(), next);
    NumberedTable.ENDED_PAYMENTS.update(handle, List.of(replaced));
    Map<Group, Sum> sums = new HashMap<>();
    count(sums, row, -1, row.value().amount().units().negate());
    count(sums, replaced, 1, next.amount().units());
    store(handle, sums);
  }

  private static void count(
      Map<Group, Sum> sums, Numbered<PaymentRecord> row, int payments, BigInteger amount) {
    PaymentRecord payment = row.value();
    long time = payment.createdAt().toEpochMilli();
    Sum sum = new Sum(payments, amount, time, time);
    for (long span : new long[] {ALL_SPANS, row.position() / SPAN}) {
      sums.merge(
          new Group(
              span,
              time / HOUR_MILLIS,
              payment.result().status(),
              payment.direction(),
              payment.kind(),
              payment.channel(),
              payment.chainId(),
              payment.asset()),
          sum,
          Sum::plus);
    }
  }

  private static void store(Handle handle, Map<Group, Sum> sums) {
    List<Map.Entry<Group, Sum>> all = List.copyOf(sums.entrySet());
    int[] changed = Sql.forEach(handle, ADD, all, EndedPayments::columnsOf);
    Sql.forEach(
        handle,
        INSERT,
        IntStream.range(0, all.size()).filter(i -> changed[i] == 0).mapToObj(all::get).toList(),
        EndedPayments::columnsOf);
  }

  private static Object[] columnsOf(Map.Entry<Group, Sum> row) {
    Group group = row.getKey();
    Sum sum = row.getValue();
    return new Object[] {
      sum.payments(),
      new BigDecimal(sum.amount()),
      sum.firstTime(),
      sum.lastTime(),
      group.span(),
      group.hour(),
      group.status().name(),
      group.direction().name(),
      group.kind().name(),
      group.channel().value().toBytes(),
      group.chainId(),
      group.asset().toBytes()
    };
  }
}
