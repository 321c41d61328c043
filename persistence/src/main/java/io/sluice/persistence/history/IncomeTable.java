package io.sluice.persistence.history;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** What the node has earned in each channel and asset, and how much of that it has taken out. */
public final class IncomeTable {
  private static final String SELECT =
      "SELECT channel_id, token, counterparty, lifetime, settled FROM income";
  private static final String ONE = " WHERE channel_id = ? AND token = ?";

  private IncomeTable() {}

  /** One channel's, in one asset. */
  public record Row(ChannelId channel, Address token, BigInteger lifetime, BigInteger settled) {
    public Amount unsettled() {
      return Amount.clamped(lifetime.subtract(settled));
    }
  }

  public static void add(
      Handle handle, ChannelId channel, Address counterparty, Address token, BigInteger earned) {
    BigDecimal amount = new BigDecimal(earned);
    byte[] id = channel.value().toBytes();
    if (handle.execute(
            "UPDATE income SET lifetime = lifetime + ?" + ONE, amount, id, token.toBytes())
        == 0) {
      handle.execute(
          "INSERT INTO income VALUES (?, ?, ?, ?, 0)",
          id,
          token.toBytes(),
          counterparty.toBytes(),
          amount);
    }
  }

  /** What leaves a channel counts against its earnings first, and then against deposits. */
  public static void settle(Handle handle, ChannelId channel, Address token, Amount taken) {
    handle.execute(
        "UPDATE income SET settled = LEAST(lifetime, settled + ?)" + ONE,
        new BigDecimal(taken.units()),
        channel.value().toBytes(),
        token.toBytes());
  }

  public static List<Row> of(Handle handle, ChannelId channel) {
    return handle
        .select(SELECT + " WHERE channel_id = ?", (Object) channel.value().toBytes())
        .map(IncomeTable::read)
        .list();
  }

  /** Each row with the number of the last report that it counts, as of the same moment. */
  public static List<Map.Entry<Row, Long>> withLastReports(
      Handle handle, List<ChannelId> channels) {
    return handle
        .select(
            """
            SELECT income.channel_id, token, counterparty, lifetime, settled, last_report
            FROM income LEFT JOIN receipt_quota ON receipt_quota.channel_id = income.channel_id
            WHERE income.channel_id = ANY(?)
            """)
        .bindBySqlType(
            0,
            channels.stream().map(id -> id.value().toBytes()).toArray(byte[][]::new),
            Types.ARRAY)
        .map((row, context) -> Map.entry(read(row, context), row.getLong("last_report")))
        .list();
  }

  public static List<ChannelId> unsettledChannels(Handle handle) {
    return handle
        .select("SELECT DISTINCT channel_id FROM income WHERE lifetime > settled")
        .map((row, context) -> new ChannelId(Bytes32.of(row.getBytes(1))))
        .list();
  }

  /** All the rows of so many counterparties, in the order of their addresses. */
  public static List<Row> page(Handle handle, @Nullable Address after, int counterparties) {
    byte[] start = after == null ? new byte[0] : after.toBytes();
    List<byte[]> page =
        handle
            .select(
                "SELECT DISTINCT counterparty FROM income WHERE counterparty > ? ORDER BY counterparty LIMIT ?",
                start,
                counterparties)
            .mapTo(byte[].class)
            .list();
    return page.isEmpty()
        ? List.of()
        : handle
            .select(
                SELECT
                    + " WHERE counterparty > ? AND counterparty <= ? ORDER BY counterparty, token, channel_id",
                start,
                page.get(page.size() - 1))
            .map(IncomeTable::read)
            .list();
  }

  private static Row read(ResultSet row, StatementContext context) throws SQLException {
    return new Row(
        new ChannelId(Bytes32.of(row.getBytes("channel_id"))),
        Address.of(row.getBytes("token")),
        row.getBigDecimal("lifetime").toBigIntegerExact(),
        row.getBigDecimal("settled").toBigIntegerExact());
  }

  /** For a restored database, which may have forgotten payouts and would make them again. */
  public static void settleAll(Handle handle) {
    handle.execute("UPDATE income SET settled = lifetime");
    handle.execute("DELETE FROM sweep");
  }
}
