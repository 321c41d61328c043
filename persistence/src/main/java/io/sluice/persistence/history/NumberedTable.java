package io.sluice.persistence.history;

import com.google.protobuf.Message;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentRecord;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** A table of encoded rows by their position. {@link HistoryIndex} finds them by anything else. */
public final class NumberedTable<T> {
  public static final NumberedTable<OpenPayment> OPEN_PAYMENTS =
      new NumberedTable<>(
          "open_payment",
          OpenPaymentCodec::write,
          row -> OpenPaymentCodec.read(StoredHistory.OpenPayment.parseFrom(row.getBytes(2))));

  /** Written through {@link EndedPayments}, which keeps their summary. */
  static final NumberedTable<PaymentRecord> ENDED_PAYMENTS =
      new NumberedTable<>(
          "ended_payment",
          PaymentCodec::write,
          row -> PaymentCodec.read(StoredHistory.Payment.parseFrom(row.getBytes(2))));

  public static final NumberedTable<InvoiceState> INVOICES =
      new NumberedTable<>(
          "issued_invoice",
          InvoiceCodec::write,
          row -> InvoiceCodec.read(StoredHistory.Invoice.parseFrom(row.getBytes(2))));

  private final String name;
  private final Function<T, Message> encoder;
  private final Sql.Reader<Numbered<T>> reader;

  private NumberedTable(String name, Function<T, Message> encoder, Sql.Reader<T> decoder) {
    this.name = name;
    this.encoder = encoder;
    this.reader = row -> new Numbered<>(row.getLong(1), decoder.read(row));
  }

  public void insert(Handle handle, Collection<Numbered<T>> rows) {
    Sql.forEach(
        handle,
        "INSERT INTO " + name + " (encoded, position) VALUES (?, ?)",
        rows,
        this::columnsOf);
  }

  public void update(Handle handle, Collection<Numbered<T>> rows) {
    Sql.forEach(
        handle, "UPDATE " + name + " SET encoded = ? WHERE position = ?", rows, this::columnsOf);
  }

  public void delete(Handle handle, Collection<Long> positions) {
    Sql.forEach(
        handle,
        "DELETE FROM " + name + " WHERE position = ?",
        positions,
        position -> new Object[] {position});
  }

  public List<Numbered<T>> all(Handle handle) {
    return after(handle, 0, Integer.MAX_VALUE);
  }

  Optional<Numbered<T>> at(Handle handle, long position) {
    return select(handle, "position = ?", position).stream().findFirst();
  }

  /** Oldest first. */
  List<Numbered<T>> after(Handle handle, long position, int limit) {
    return select(handle, "position > ? ORDER BY position LIMIT ?", position, limit);
  }

  /** Both ends are included. */
  List<Numbered<T>> between(Handle handle, long first, long last) {
    return select(handle, "position BETWEEN ? AND ?", first, last);
  }

  /** 0 if it is empty. */
  long newest(Handle handle) {
    return Sql.number(handle, "SELECT MAX(position) FROM " + name);
  }

  private List<Numbered<T>> select(Handle handle, String which, Object... arguments) {
    return Sql.list(
        handle, "SELECT position, encoded FROM " + name + " WHERE " + which, reader, arguments);
  }

  private Object[] columnsOf(Numbered<T> row) {
    return new Object[] {encoder.apply(row.value()).toByteArray(), row.position()};
  }
}
