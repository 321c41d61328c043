package io.sluice.persistence.history;

import org.jdbi.v3.core.Handle;

/** Positions that the history remembers. The names are stored. */
public enum HistoryMark {
  /** Every payment up to it is in the index's pages. */
  INDEXED_PAYMENTS,
  INDEXED_INVOICES,
  /** An invoice up to it that is still open was so in old data, and may have been paid. */
  LOST_INVOICES;

  public static void markOpenInvoicesAsLost(Handle handle) {
    LOST_INVOICES.raise(handle, NumberedTable.INVOICES.newest(handle));
  }

  /** 0 if it was never set. */
  public long get(Handle handle) {
    return Sql.number(handle, "SELECT position FROM history_mark WHERE name = ?", name());
  }

  void raise(Handle handle, long position) {
    if (position > get(handle)) {
      handle.execute("DELETE FROM history_mark WHERE name = ?", name());
      handle.execute("INSERT INTO history_mark VALUES (?, ?)", name(), position);
    }
  }
}
