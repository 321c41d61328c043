package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** What the hub has moved by itself between its wallet and its channels. */
public final class LiquidityTable {
  private static final String SELECT =
      "SELECT id, channel_id, chain_id, token, amount, pending FROM liquidity_move";

  private LiquidityTable() {}

  /**
   * One deposit or return.
   *
   * @param amount negative if it went back to the wallet
   */
  public record Move(
      String id,
      ChannelId channel,
      long chainId,
      Address token,
      BigInteger amount,
      boolean pending) {}

  public static List<Move> all(Handle handle) {
    return handle
        .select(SELECT)
        .map(
            (row, context) ->
                new Move(
                    row.getString("id"),
                    new ChannelId(Bytes32.of(row.getBytes("channel_id"))),
                    row.getLong("chain_id"),
                    Address.of(row.getBytes("token")),
                    row.getBigDecimal("amount").toBigIntegerExact(),
                    row.getBoolean("pending")))
        .list();
  }

  public static int save(Handle handle, Move move) {
    delete(handle, move);
    return handle.execute(
        "INSERT INTO liquidity_move VALUES (?, ?, ?, ?, ?, ?)",
        move.id(),
        move.channel().value().toBytes(),
        move.chainId(),
        move.token().toBytes(),
        new BigDecimal(move.amount()),
        move.pending());
  }

  public static int delete(Handle handle, Move move) {
    return handle.execute("DELETE FROM liquidity_move WHERE id = ?", move.id());
  }
}
