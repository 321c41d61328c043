package io.sluice.persistence.history;

import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.EntryKind;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The stored entries of the books: those of what moved on chain. */
public final class BookTable {
  static final String OCCASION =
      "chain_id, booked_at, token, channel_id, party, transaction_hash, note";

  private BookTable() {}

  /** What an entry comes from. The names are stored. */
  public enum Origin {
    /** Numbered as the ledger numbers its logs. */
    LOG,
    /** What a channel knew and no log had told, numbered as the last log before it. */
    OPENING,
    /** One of the node's own, numbered by its nonce. */
    TRANSACTION,
    /** A channel's report, which has no number here. */
    REPORT,
    /** A comparison with the wallet or the channels. It has no number. */
    COMPARISON
  }

  public record Row(Origin origin, long number, BookEntry entry) {}

  public static int add(Handle handle, Origin origin, long number, List<BookEntry> entries) {
    return Sql.forEach(
            handle,
            "INSERT INTO book_entry ("
                + OCCASION
                + ", origin, origin_number, kind, from_account, to_account, amount)"
                + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            entries,
            entry ->
                columnsOf(
                    entry.occasion(),
                    origin.name(),
                    number,
                    entry.kind().name(),
                    entry.from().name(),
                    entry.to().name(),
                    new BigDecimal(entry.amount())))
        .length;
  }

  /** They take the place of those that the log or the nonce had. */
  public static int replace(
      Handle handle, long chainId, Origin origin, long number, List<BookEntry> entries) {
    handle.execute(
        "DELETE FROM book_entry WHERE chain_id = ? AND origin = ? AND origin_number = ?",
        chainId,
        origin.name(),
        number);
    return add(handle, origin, number, entries);
  }

  /** Takes back all that came from later logs, which the watcher then reads again. */
  public static int forgetLogsAfter(Handle handle, long chainId, long number) {
    for (String table : List.of("book_total", "book_receipt_check")) {
      handle.execute(
          "DELETE FROM " + table + " WHERE chain_id = ? AND log_number > ?", chainId, number);
    }
    BookMark.LOG.set(handle, chainId, Math.min(number, BookMark.LOG.of(handle, chainId)));
    return handle.execute(
        "DELETE FROM book_entry WHERE chain_id = ? AND origin IN ('LOG', 'OPENING') AND origin_number > ?",
        chainId,
        number);
  }

  /** Oldest first, from a position on. */
  public static Slice<Row> slice(Handle handle, long first) {
    long end = first + Slice.ROWS;
    List<Row> rows =
        Sql.list(
            handle,
            "SELECT "
                + OCCASION
                + ", origin, origin_number, kind, from_account, to_account, amount"
                + " FROM book_entry WHERE position >= ? AND position < ? ORDER BY position",
            BookTable::read,
            first,
            end);
    return new Slice<>(
        rows, Sql.number(handle, "SELECT MAX(position) FROM book_entry") >= end ? end : null);
  }

  static Object[] columnsOf(Occasion occasion, Object... more) {
    Stream<@Nullable Object> own =
        Stream.of(
            occasion.chainId(),
            occasion.at().toEpochMilli(),
            occasion.token().toBytes(),
            occasion.channel() == null ? null : occasion.channel().value().toBytes(),
            occasion.party() == null ? null : occasion.party().toBytes(),
            occasion.transaction() == null ? null : occasion.transaction().toBytes(),
            occasion.note());
    return Stream.concat(own, Stream.of(more)).toArray();
  }

  static Occasion occasionIn(ResultSet row) throws SQLException {
    byte[] channel = row.getBytes("channel_id");
    byte[] party = row.getBytes("party");
    byte[] transaction = row.getBytes("transaction_hash");
    return new Occasion(
        Instant.ofEpochMilli(row.getLong("booked_at")),
        row.getLong("chain_id"),
        Address.of(row.getBytes("token")),
        channel == null ? null : new ChannelId(Bytes32.of(channel)),
        party == null ? null : Address.of(party),
        transaction == null ? null : Bytes32.of(transaction),
        row.getString("note"));
  }

  private static Row read(ResultSet row) throws SQLException {
    return new Row(
        Origin.valueOf(row.getString("origin")),
        row.getLong("origin_number"),
        new BookEntry(
            occasionIn(row),
            EntryKind.valueOf(row.getString("kind")),
            BookAccount.valueOf(row.getString("from_account")),
            BookAccount.valueOf(row.getString("to_account")),
            row.getBigDecimal("amount").toBigIntegerExact()));
  }
}
