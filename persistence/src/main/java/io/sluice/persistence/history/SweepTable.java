package io.sluice.persistence.history;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Earnings that the end of a channel left in the node's wallet. */
public final class SweepTable {
  private static final String ONE = " WHERE channel_id = ? AND token = ?";

  private SweepTable() {}

  /** One channel's, in one asset. It has no transfer until one is decided on. */
  public record Row(ChannelId channel, Address token, Amount amount, @Nullable Transfer transfer) {}

  /** One transaction, under its key in the outbox. It may carry many rows. */
  public record Transfer(String key, Address recipient) {}

  public static void add(Handle handle, ChannelId channel, Address token, Amount amount) {
    handle.execute(
        "INSERT INTO sweep (channel_id, token, amount) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
        channel.value().toBytes(),
        token.toBytes(),
        new BigDecimal(amount.units()));
  }

  public static List<Row> all(Handle handle) {
    return handle
        .select("SELECT channel_id, token, amount, call_key, recipient FROM sweep")
        .map(
            (row, context) ->
                new Row(
                    new ChannelId(Bytes32.of(row.getBytes(1))),
                    Address.of(row.getBytes(2)),
                    new Amount(row.getBigDecimal(3).toBigIntegerExact()),
                    row.getString(4) == null
                        ? null
                        : new Transfer(row.getString(4), Address.of(row.getBytes(5)))))
        .list();
  }

  /** False if the row is gone, or has a transfer already. */
  public static boolean assign(Handle handle, Row row, Transfer transfer) {
    return handle.execute(
            "UPDATE sweep SET call_key = ?, recipient = ?" + ONE + " AND call_key IS NULL",
            transfer.key(),
            transfer.recipient().toBytes(),
            row.channel().value().toBytes(),
            row.token().toBytes())
        == 1;
  }

  /** For a transfer that has failed for certain. */
  public static int release(Handle handle, Transfer transfer) {
    return handle.execute(
        "UPDATE sweep SET call_key = NULL, recipient = NULL WHERE call_key = ?", transfer.key());
  }

  /** False if it is gone already. */
  public static boolean delete(Handle handle, Row row) {
    return handle.execute(
            "DELETE FROM sweep" + ONE, row.channel().value().toBytes(), row.token().toBytes())
        == 1;
  }
}
