package io.sluice.persistence.history;

import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.ReceiptCheck;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import org.jdbi.v3.core.Handle;

/** The booked logs whose transaction's receipt is still to be read. */
public final class ReceiptCheckTable {
  private static final String COLUMNS =
      BookTable.OCCASION + ", log_number, subject, amount, fees_to";

  private ReceiptCheckTable() {}

  public static void add(Handle handle, ReceiptCheck check) {
    Sql.forEach(
        handle,
        "INSERT INTO book_receipt_check (" + COLUMNS + ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        List.of(check),
        one ->
            BookTable.columnsOf(
                one.occasion(),
                one.logNumber(),
                one.subject().name(),
                new BigDecimal(one.amount()),
                one.feesTo().name()));
  }

  public static List<ReceiptCheck> oldest(Handle handle, long chainId, int limit) {
    return Sql.list(
        handle,
        "SELECT "
            + COLUMNS
            + " FROM book_receipt_check WHERE chain_id = ? ORDER BY log_number LIMIT ?",
        row ->
            new ReceiptCheck(
                row.getLong("log_number"),
                ReceiptCheck.Subject.valueOf(row.getString("subject")),
                BookTable.occasionIn(row),
                row.getBigDecimal("amount").toBigIntegerExact(),
                BookAccount.valueOf(row.getString("fees_to"))),
        chainId,
        limit);
  }

  /** False if a reorg has taken it back meanwhile. */
  public static boolean delete(Handle handle, ReceiptCheck check) {
    return handle.execute(
            "DELETE FROM book_receipt_check WHERE chain_id = ? AND log_number = ? AND transaction_hash = ?",
            check.occasion().chainId(),
            check.logNumber(),
            Objects.requireNonNull(check.occasion().transaction()).toBytes())
        == 1;
  }
}
