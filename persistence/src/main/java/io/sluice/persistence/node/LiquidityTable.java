package io.sluice.persistence.node;

import io.sluice.protocol.liquidity.LoanTotal;
import io.sluice.protocol.liquidity.Move;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** What the hub moves by itself between its wallet and its channels, and the totals of that. */
public final class LiquidityTable {
  private LiquidityTable() {}

  /** The id is also the key of the move's transaction or payment. */
  public record Row(String id, long chainId, Address token, Move move) {
    public Row made() {
      return new Row(id, chainId, token, move.made());
    }

    public Map.Entry<ChannelId, Address> place() {
      return Map.entry(move.channel(), token);
    }
  }

  /** A move of the first release has no time, and is given this one. */
  public static List<Row> all(Handle handle, Instant now) {
    return handle
        .select(
            "SELECT id, channel_id, chain_id, token, amount, pending, on_trial, payer, started_at FROM liquidity_move")
        .map(
            (row, context) ->
                new Row(
                    row.getString("id"),
                    row.getLong("chain_id"),
                    Columns.token(row),
                    new Move(
                        Columns.channel(row),
                        Columns.units(row, "amount"),
                        row.getBoolean("on_trial"),
                        Optional.ofNullable(row.getBytes("payer"))
                            .map(id -> new ChannelId(Bytes32.of(id)))
                            .orElse(null),
                        Columns.time(row, "started_at").orElse(now),
                        row.getBoolean("pending"))))
        .list();
  }

  /** By channel and token, of the channels that are not closed. */
  public static Map<Map.Entry<ChannelId, Address>, LoanTotal> totals(Handle handle) {
    return handle
        .select(
            """
            SELECT channel_id, token, deposited, withdrawn FROM loan_total
            WHERE channel_id IN (SELECT id FROM channel WHERE NOT closed)
            """)
        .map(
            (row, context) ->
                Map.entry(
                    Map.entry(Columns.channel(row), Columns.token(row)),
                    new LoanTotal(
                        Columns.units(row, "deposited"), Columns.units(row, "withdrawn"))))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** Stores a new move, and forgets those that no longer count. */
  public static int start(Handle handle, Row row) {
    Move move = row.move();
    ChannelId payer = move.payer();
    handle.execute(
        "DELETE FROM liquidity_move WHERE id = ? OR (NOT pending AND started_at < ?)",
        row.id(),
        move.at().minus(Move.WEEK).toEpochMilli());
    return handle
        .createUpdate("INSERT INTO liquidity_move VALUES (?, ?, ?, ?, ?, TRUE, ?, ?, ?)")
        .bind(0, row.id())
        .bind(1, move.channel().value().toBytes())
        .bind(2, row.chainId())
        .bind(3, row.token().toBytes())
        .bind(4, new BigDecimal(move.amount()))
        .bind(5, move.onTrial())
        .bind(6, payer == null ? null : payer.value().toBytes())
        .bind(7, move.at().toEpochMilli())
        .execute();
  }

  /** Adds a move that was made to its channel's totals, once. */
  public static boolean finish(Handle handle, Row row) {
    if (handle.execute(
            "UPDATE liquidity_move SET pending = FALSE WHERE id = ? AND pending", row.id())
        == 0) {
      return false;
    }
    add(handle, row.place(), LoanTotal.NONE.plus(row.move()));
    return true;
  }

  public static LoanTotal replace(
      Handle handle, Map.Entry<ChannelId, Address> place, LoanTotal total) {
    handle.execute(
        "DELETE FROM loan_total WHERE channel_id = ? AND token = ?",
        place.getKey().value().toBytes(),
        place.getValue().toBytes());
    add(handle, place, total);
    return total;
  }

  private static void add(Handle handle, Map.Entry<ChannelId, Address> place, LoanTotal more) {
    Object[] values = {
      new BigDecimal(more.deposited()),
      new BigDecimal(more.withdrawn()),
      place.getKey().value().toBytes(),
      place.getValue().toBytes()
    };
    if (handle.execute(
            """
            UPDATE loan_total SET deposited = deposited + ?, withdrawn = withdrawn + ?
            WHERE channel_id = ? AND token = ?
            """,
            values)
        == 0) {
      handle.execute(
          "INSERT INTO loan_total (deposited, withdrawn, channel_id, token) VALUES (?, ?, ?, ?)",
          values);
    }
  }

  public static int delete(Handle handle, Row row) {
    return handle.execute("DELETE FROM liquidity_move WHERE id = ?", row.id());
  }
}
