package io.sluice.persistence.node;

import io.sluice.protocol.liquidity.Funds;
import io.sluice.protocol.liquidity.Inflow;
import io.sluice.protocol.liquidity.Position;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;

/** The node's side of each funded channel that is not paid out. It may lag behind the journal. */
public final class FundsTable {
  private static final String SELECT =
      """
      SELECT channel_id, token, is_open, deposited, collected, paid, withdrawn, available, theirs,
        earnings, earnings_taken, inflow_day, inflow_two_hours, inflow_payments, inflow_largest,
        inflow_at, active_at, away_since
      FROM channel_funds
      """;
  private static final String INSERT =
      "INSERT INTO channel_funds VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";

  private FundsTable() {}

  /** By channel and token. */
  public static Map<ChannelId, Map<Address, Position>> all(Handle handle) {
    Map<ChannelId, Map<Address, Position>> all = new HashMap<>();
    handle
        .select(SELECT)
        .map((row, context) -> Map.entry(Columns.token(row), read(row)))
        .forEach(
            found ->
                all.computeIfAbsent(found.getValue().channel(), first -> new HashMap<>(2))
                    .put(found.getKey(), found.getValue()));
    return all;
  }

  /** Each channel's positions take the place of all that it had. */
  public static int save(Handle handle, Map<ChannelId, Map<Address, Position>> channels) {
    try (PreparedBatch delete =
            handle.prepareBatch("DELETE FROM channel_funds WHERE channel_id = ?");
        PreparedBatch insert = handle.prepareBatch(INSERT)) {
      channels.forEach(
          (channel, positions) -> {
            delete.bind(0, channel.value().toBytes()).add();
            positions.forEach((token, position) -> add(insert, token, position));
          });
      delete.execute();
      return insert.execute().length;
    }
  }

  private static void add(PreparedBatch insert, Address token, Position position) {
    Funds funds = position.funds();
    Inflow inflow = position.inflow();
    Instant away = position.awaySince();
    insert
        .bind(0, position.channel().value().toBytes())
        .bind(1, token.toBytes())
        .bind(2, position.open())
        .bind(3, new BigDecimal(funds.deposited()))
        .bind(4, new BigDecimal(funds.collected()))
        .bind(5, new BigDecimal(funds.paid()))
        .bind(6, new BigDecimal(funds.withdrawn()))
        .bind(7, new BigDecimal(funds.available()))
        .bind(8, new BigDecimal(funds.theirs()))
        .bind(9, new BigDecimal(position.earnings()))
        .bind(10, new BigDecimal(position.earningsTaken()))
        .bind(11, inflow.day())
        .bind(12, inflow.twoHours())
        .bind(13, inflow.payments())
        .bind(14, inflow.largest())
        .bind(15, inflow.at().toEpochMilli())
        .bind(16, position.activeAt().toEpochMilli())
        .bindBySqlType(17, away == null ? null : away.toEpochMilli(), Types.BIGINT)
        .add();
  }

  private static Position read(ResultSet row) throws SQLException {
    return new Position(
        Columns.channel(row),
        row.getBoolean("is_open"),
        new Funds(
            Columns.units(row, "deposited"),
            Columns.units(row, "collected"),
            Columns.units(row, "paid"),
            Columns.units(row, "withdrawn"),
            Columns.units(row, "available"),
            Columns.units(row, "theirs")),
        Columns.units(row, "earnings"),
        Columns.units(row, "earnings_taken"),
        new Inflow(
            row.getDouble("inflow_day"),
            row.getDouble("inflow_two_hours"),
            row.getDouble("inflow_payments"),
            row.getDouble("inflow_largest"),
            Instant.ofEpochMilli(row.getLong("inflow_at"))),
        Instant.ofEpochMilli(row.getLong("active_at")),
        Columns.time(row, "away_since").orElse(null));
  }
}
