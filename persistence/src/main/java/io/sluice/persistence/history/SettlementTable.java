package io.sluice.persistence.history;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/** The history of settlements and withdrawals. */
public final class SettlementTable {
  private static final String SELECT =
      """
      SELECT position, kind, confirmed_at, chain_id, channel_id, counterparty, token, amount,
        fee, recipient, transaction_hash
      FROM settlement
      """;

  private SettlementTable() {}

  /** A settlement, and its place in the history. */
  public record Row(long position, Settlement settlement) {}

  /** Which ones a list shows. A null matches all. */
  public record Filter(
      Settlement.@Nullable Type type,
      @Nullable Address counterparty,
      @Nullable ChannelId channel,
      @Nullable Long chainId,
      @Nullable Address token,
      @Nullable Instant from,
      @Nullable Instant until) {
    private Map<String, Object> conditions() {
      Map<String, Object> all = new LinkedHashMap<>();
      Optional.ofNullable(type).ifPresent(it -> all.put("kind = ?", it.name()));
      Optional.ofNullable(counterparty).ifPresent(it -> all.put("counterparty = ?", it.toBytes()));
      Optional.ofNullable(channel).ifPresent(it -> all.put("channel_id = ?", it.value().toBytes()));
      Optional.ofNullable(chainId).ifPresent(it -> all.put("chain_id = ?", it));
      Optional.ofNullable(token).ifPresent(it -> all.put("token = ?", it.toBytes()));
      Optional.ofNullable(from).ifPresent(it -> all.put("confirmed_at >= ?", it.toEpochMilli()));
      Optional.ofNullable(until).ifPresent(it -> all.put("confirmed_at < ?", it.toEpochMilli()));
      return all;
    }
  }

  public static void insert(Handle handle, Settlement one) {
    handle.execute(
        """
        INSERT INTO settlement (kind, confirmed_at, chain_id, channel_id, counterparty, token,
          amount, fee, recipient, transaction_hash)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        one.type().name(),
        one.confirmedAt().toEpochMilli(),
        one.chainId(),
        one.channel().value().toBytes(),
        one.counterparty().toBytes(),
        one.token().toBytes(),
        new BigDecimal(one.amount().units()),
        new BigDecimal(one.fee().units()),
        one.recipient().toBytes(),
        one.transaction().toBytes());
  }

  /** Newest first, from below a position. */
  public static Slice<Row> slice(Handle handle, Filter filter, long below, int limit) {
    return Slice.below(
        handle,
        "settlement",
        below,
        lowest -> {
          Map<String, Object> conditions = filter.conditions();
          conditions.put("position < ?", below);
          conditions.put("position >= ?", lowest);
          return handle
              .select(
                  SELECT
                      + " WHERE "
                      + String.join(" AND ", conditions.keySet())
                      + " ORDER BY position DESC LIMIT "
                      + limit,
                  conditions.values().toArray())
              .map(SettlementTable::read)
              .list();
        });
  }

  private static Row read(ResultSet row, StatementContext context) throws SQLException {
    return new Row(
        row.getLong("position"),
        new Settlement(
            Settlement.Type.valueOf(row.getString("kind")),
            Instant.ofEpochMilli(row.getLong("confirmed_at")),
            row.getLong("chain_id"),
            new ChannelId(Bytes32.of(row.getBytes("channel_id"))),
            Address.of(row.getBytes("counterparty")),
            Address.of(row.getBytes("token")),
            new Amount(row.getBigDecimal("amount").toBigIntegerExact()),
            new Amount(row.getBigDecimal("fee").toBigIntegerExact()),
            Address.of(row.getBytes("recipient")),
            Bytes32.of(row.getBytes("transaction_hash"))));
  }
}
