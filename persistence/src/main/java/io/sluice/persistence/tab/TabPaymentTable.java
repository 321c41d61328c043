package io.sluice.persistence.tab;

import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.tab.TabIds;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The paid invoices whose memo names a tab. */
public final class TabPaymentTable {
  private static final int MOST_AT_ONCE = 1_000;

  private TabPaymentTable() {}

  /** One that its tab has counted. */
  public record Counted(LockHash hash, Amount amount) {}

  /**
   * For the write that stores an invoice as paid. Any other invoice, and a repeat, changes nothing.
   */
  public static void onPaid(Handle handle, SignedInvoice invoice) {
    InvoiceTerms terms = invoice.terms();
    TabIds.idIn(terms.memo())
        .ifPresent(
            id ->
                handle.execute(
                    """
                    INSERT INTO tab_payment (lock_hash, tab_id, amount, uncounted_invoice, counted)
                    VALUES (?, ?, ?, ?, FALSE) ON CONFLICT DO NOTHING
                    """,
                    terms.hash().value().toBytes(),
                    id.toBytes(),
                    TabTable.number(terms.amount()),
                    InvoiceText.format(invoice)));
  }

  /** Oldest first. */
  public static List<InvoiceTerms> uncounted(Handle handle) {
    return handle
        .select(
            "SELECT uncounted_invoice FROM tab_payment WHERE counted = FALSE ORDER BY counted, position LIMIT ?",
            MOST_AT_ONCE)
        .map((row, context) -> InvoiceText.parseStored(row.getString(1)).terms())
        .list();
  }

  public static void setCounted(Handle handle, LockHash hash) {
    handle.execute(
        "UPDATE tab_payment SET counted = TRUE, uncounted_invoice = NULL WHERE lock_hash = ?",
        (Object) hash.value().toBytes());
  }

  public static void delete(Handle handle, LockHash hash) {
    handle.execute("DELETE FROM tab_payment WHERE lock_hash = ?", (Object) hash.value().toBytes());
  }

  public static boolean has(Handle handle, Bytes32 tab, LockHash hash) {
    return handle
        .select(
            "SELECT tab_id FROM tab_payment WHERE lock_hash = ?", (Object) hash.value().toBytes())
        .map((row, context) -> Bytes32.of(row.getBytes(1)))
        .findOne()
        .filter(tab::equals)
        .isPresent();
  }

  /** Newest first. */
  public static List<Counted> newestOf(Handle handle, Bytes32 tab, int limit) {
    return handle
        .select(
            "SELECT lock_hash, amount FROM tab_payment WHERE tab_id = ? AND counted ORDER BY position DESC LIMIT ?",
            tab.toBytes(),
            limit)
        .map(
            (row, context) ->
                new Counted(
                    new LockHash(Bytes32.of(row.getBytes(1))), TabTable.amount(row, "amount")))
        .list();
  }
}
