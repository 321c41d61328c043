package io.sluice.persistence.history;

import org.jdbi.v3.core.Handle;

/** How far the books of one chain have come. Each is zero at first. The names are stored. */
public enum BookMark {
  /** The number of the last log that is booked. */
  LOG,
  /** When the wallet was last compared with the entries, in milliseconds. */
  WALLET_COMPARED_AT,
  /** How many of the node's losses of data the wallet's entries have taken in. */
  WALLET_LOSSES,
  /** The same for the channels' entries. */
  CHANNEL_LOSSES;

  public long of(Handle handle, long chainId) {
    return Sql.number(
        handle, "SELECT reached FROM book_mark WHERE chain_id = ? AND name = ?", chainId, name());
  }

  public int set(Handle handle, long chainId, long reached) {
    handle.execute("DELETE FROM book_mark WHERE chain_id = ? AND name = ?", chainId, name());
    return handle.execute(
        "INSERT INTO book_mark (chain_id, name, reached) VALUES (?, ?, ?)",
        chainId,
        name(),
        reached);
  }
}
