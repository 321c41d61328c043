package io.sluice.persistence.history;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** The forwards and quotes that a hub refused, by the hour. */
public final class RefusalTable {
  private static final String KEY = "is_quote, reason, incoming, outgoing, chain_id, token";
  private static final byte[] NO_CHANNEL = new byte[0];

  private RefusalTable() {}

  /**
   * What refusals are summed by.
   *
   * @param chainId 0 for a quote in an asset that the hub does not carry
   */
  public record Cause(
      boolean quote,
      Reason reason,
      @Nullable ChannelId incoming,
      @Nullable ChannelId outgoing,
      long chainId,
      Address token) {
    public Cause withoutChannels() {
      return new Cause(quote, reason, null, null, chainId, token);
    }
  }

  /**
   * A sum of refusals.
   *
   * @param provenFees the part of the fees that proven payers would have paid
   * @param detail what one of the payers was told
   */
  public record Row(
      Cause key,
      long count,
      BigInteger amount,
      BigInteger fees,
      BigInteger provenFees,
      Instant lastAt,
      String detail) {
    public Row under(Cause other) {
      return new Row(other, count, amount, fees, provenFees, lastAt, detail);
    }

    /** The sum names only the channels that both rows name. */
    public Row plus(Row later) {
      return new Row(
          new Cause(
              key.quote,
              key.reason,
              Objects.equals(key.incoming, later.key.incoming) ? key.incoming : null,
              Objects.equals(key.outgoing, later.key.outgoing) ? key.outgoing : null,
              key.chainId,
              key.token),
          count + later.count,
          amount.add(later.amount),
          fees.add(later.fees),
          provenFees.add(later.provenFees),
          lastAt.isAfter(later.lastAt) ? lastAt : later.lastAt,
          later.detail);
    }
  }

  /** Which rows to sum: whole hours, and a channel at either end. A null matches all. */
  public record Filter(
      Instant from,
      Instant until,
      @Nullable ChannelId channel,
      @Nullable Long chainId,
      @Nullable Address token) {}

  /** Adds a row to the hour of its last refusal. */
  public static void add(Handle handle, Row row) {
    Cause key = row.key();
    Object[] values = {
      row.count(),
      new BigDecimal(row.amount()),
      new BigDecimal(row.fees()),
      new BigDecimal(row.provenFees()),
      row.lastAt().toEpochMilli(),
      row.detail(),
      EarningTable.hourOf(row.lastAt()),
      key.quote(),
      key.reason().number(),
      bytesOf(key.incoming()),
      bytesOf(key.outgoing()),
      key.chainId(),
      key.token().toBytes()
    };
    int changed =
        handle.execute(
            """
            UPDATE refusal SET refusals = refusals + ?, amount = amount + ?, fees = fees + ?,
              proven_fees = proven_fees + ?, last_at = ?, detail = ?
            WHERE epoch_hour = ? AND is_quote = ? AND reason = ? AND incoming = ? AND outgoing = ?
              AND chain_id = ? AND token = ?
            """,
            values);
    if (changed == 0) {
      handle.execute(
          """
          INSERT INTO refusal (refusals, amount, fees, proven_fees, last_at, detail, epoch_hour, %s)
          VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
          """
              .formatted(KEY),
          values);
    }
  }

  /** The costliest first, and then the most frequent. */
  public static List<Row> sums(Handle handle, Filter filter, int limit) {
    StringBuilder where = new StringBuilder("epoch_hour >= ? AND epoch_hour <= ?");
    List<Object> values = new ArrayList<>();
    values.add(EarningTable.hourOf(filter.from()));
    values.add(EarningTable.hourOf(filter.until().minusNanos(1)));
    if (filter.channel() != null) {
      where.append(" AND (incoming = ? OR outgoing = ?)");
      values.add(bytesOf(filter.channel()));
      values.add(bytesOf(filter.channel()));
    }
    if (filter.chainId() != null) {
      where.append(" AND chain_id = ?");
      values.add(filter.chainId());
    }
    if (filter.token() != null) {
      where.append(" AND chain_id <> 0 AND token = ?");
      values.add(filter.token().toBytes());
    }
    values.add(limit);
    return handle
        .select(
            """
            SELECT %s, SUM(refusals) AS all_refusals, SUM(amount) AS all_amount,
              SUM(fees) AS all_fees, SUM(proven_fees) AS all_proven, MAX(last_at) AS newest,
              MAX(detail) AS one_detail
            FROM refusal WHERE %s GROUP BY %s
            ORDER BY all_fees DESC, all_refusals DESC, newest DESC LIMIT ?
            """
                .formatted(KEY, where, KEY),
            values.toArray())
        .map(RefusalTable::read)
        .list();
  }

  public static int prune(Handle handle, Instant before) {
    return handle.execute("DELETE FROM refusal WHERE epoch_hour < ?", EarningTable.hourOf(before));
  }

  private static Row read(ResultSet row, StatementContext context) throws SQLException {
    return new Row(
        new Cause(
            row.getBoolean("is_quote"),
            Reason.ofNumber(row.getInt("reason")),
            channelOf(row.getBytes("incoming")),
            channelOf(row.getBytes("outgoing")),
            row.getLong("chain_id"),
            Address.of(row.getBytes("token"))),
        row.getLong("all_refusals"),
        row.getBigDecimal("all_amount").toBigIntegerExact(),
        row.getBigDecimal("all_fees").toBigIntegerExact(),
        row.getBigDecimal("all_proven").toBigIntegerExact(),
        Instant.ofEpochMilli(row.getLong("newest")),
        row.getString("one_detail"));
  }

  private static byte[] bytesOf(@Nullable ChannelId channel) {
    return channel == null ? NO_CHANNEL : channel.value().toBytes();
  }

  private static @Nullable ChannelId channelOf(byte[] bytes) {
    return bytes.length == 0 ? null : new ChannelId(Bytes32.of(bytes));
  }
}
