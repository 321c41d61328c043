package io.sluice.persistence.history;

import io.sluice.protocol.books.BookedTotals;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** How much of the ledger's totals is booked, for each channel and token. */
public final class BookTotalTable {
  private BookTotalTable() {}

  public static BookedTotals of(Handle handle, ChannelId channel, Address token) {
    return Sql.list(
            handle,
            "SELECT COALESCE(MAX(deposited), 0), COALESCE(MAX(withdrawn), 0), COALESCE(MAX(paid_out), 0)"
                + " FROM book_total WHERE channel_id = ? AND token = ?",
            row ->
                new BookedTotals(
                    row.getBigDecimal(1).toBigIntegerExact(),
                    row.getBigDecimal(2).toBigIntegerExact(),
                    row.getBigDecimal(3).toBigIntegerExact()),
            channel.value().toBytes(),
            token.toBytes())
        .get(0);
  }

  public static void save(
      Handle handle, ChannelState channel, Address token, long logNumber, BookedTotals totals) {
    byte[] id = channel.id().value().toBytes();
    handle.execute(
        "DELETE FROM book_total WHERE channel_id = ? AND token = ? AND log_number = ?",
        id,
        token.toBytes(),
        logNumber);
    handle.execute(
        "INSERT INTO book_total (channel_id, token, log_number, chain_id, deposited, withdrawn, paid_out)"
            + " VALUES (?, ?, ?, ?, ?, ?, ?)",
        id,
        token.toBytes(),
        logNumber,
        channel.params().ledger().chainId(),
        new BigDecimal(totals.deposited()),
        new BigDecimal(totals.withdrawn()),
        new BigDecimal(totals.paidOut()));
  }

  /** Some of the channels from before the books that have no opening entry yet. */
  public static List<ChannelId> unbooked(Handle handle, int limit) {
    return Sql.list(
        handle,
        "SELECT id FROM unbooked_channel LIMIT ?",
        row -> new ChannelId(Bytes32.of(row.getBytes(1))),
        limit);
  }

  public static int setBooked(Handle handle, ChannelId channel) {
    return handle.execute(
        "DELETE FROM unbooked_channel WHERE id = ?", (Object) channel.value().toBytes());
  }
}
