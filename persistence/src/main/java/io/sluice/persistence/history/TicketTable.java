package io.sluice.persistence.history;

import io.sluice.protocol.value.LockHash;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Which paid invoices have bought their request. */
public final class TicketTable {
  private TicketTable() {}

  /**
   * Gives how many requests have had the ticket, this one too; or nothing if another has it now.
   */
  public static Optional<Integer> spend(Handle handle, LockHash hash, String request) {
    byte[] key = hash.value().toBytes();
    if (handle.execute(
            "INSERT INTO ticket VALUES (?, ?, NULL, 1) ON CONFLICT DO NOTHING", key, request)
        == 1) {
      return Optional.of(1);
    }
    handle.execute(
        "UPDATE ticket SET used_by = ?, uses = uses + 1 WHERE lock_hash = ? AND used_by IS NULL AND released_by <> ?",
        request,
        key,
        request);
    return handle
        .select("SELECT uses FROM ticket WHERE lock_hash = ? AND used_by = ?", key, request)
        .mapTo(Integer.class)
        .findOne();
  }

  /** False unless this request has it. Either way that request cannot spend it again. */
  public static boolean giveBack(Handle handle, LockHash hash, String request) {
    byte[] key = hash.value().toBytes();
    handle.execute(
        "INSERT INTO ticket VALUES (?, NULL, ?, 0) ON CONFLICT DO NOTHING", key, request);
    handle.execute("UPDATE ticket SET released_by = ? WHERE lock_hash = ?", request, key);
    return handle.execute(
            "UPDATE ticket SET used_by = NULL WHERE lock_hash = ? AND used_by = ?", key, request)
        == 1;
  }
}
