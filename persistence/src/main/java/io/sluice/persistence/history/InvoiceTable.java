package io.sluice.persistence.history;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Invoices by their hash. */
public final class InvoiceTable {
  private static final String SELECT =
      "SELECT lock_hash, encoded, secret, claimed_by, claimed_in, lapsed, history_lost FROM invoice";

  private InvoiceTable() {}

  public static int insert(Handle handle, InvoiceRow row) {
    return handle.execute(
        "INSERT INTO invoice (lock_hash, encoded, secret, lapsed) VALUES (?, ?, ?, FALSE)",
        row.secret().hash().value().toBytes(),
        row.encoded(),
        row.secret().value().toBytes());
  }

  public static Optional<InvoiceRow> find(Handle handle, LockHash hash) {
    return handle
        .select(SELECT + " WHERE lock_hash = ?", (Object) hash.value().toBytes())
        .map(
            (row, context) ->
                new InvoiceRow(
                    row.getString("encoded"),
                    new Secret(Bytes32.of(row.getBytes("secret"))),
                    claimant(row),
                    row.getBoolean("lapsed"),
                    row.getBoolean("history_lost")))
        .findOne();
  }

  public static int markOpenAsLost(Handle handle) {
    return handle.execute("UPDATE invoice SET history_lost = TRUE WHERE claimed_by IS NULL");
  }

  /** False if another lock has the secret already. */
  public static boolean claim(Handle handle, LockHash hash, InvoiceRow.Claimant by) {
    return handle.execute(
            "UPDATE invoice SET claimed_by = ?, claimed_in = ? WHERE lock_hash = ? AND claimed_by IS NULL",
            by.lock().value().toBytes(),
            by.channel().value().toBytes(),
            hash.value().toBytes())
        == 1;
  }

  /** False, and no change, unless this lock was given the secret. */
  public static boolean lapse(Handle handle, LockHash hash, TransferId lock) {
    return handle.execute(
            "UPDATE invoice SET lapsed = TRUE WHERE lock_hash = ? AND claimed_by = ?",
            hash.value().toBytes(),
            lock.value().toBytes())
        == 1;
  }

  private static InvoiceRow.@Nullable Claimant claimant(ResultSet row) throws SQLException {
    byte[] lock = row.getBytes("claimed_by");
    return lock == null
        ? null
        : new InvoiceRow.Claimant(
            new ChannelId(Bytes32.of(row.getBytes("claimed_in"))),
            new TransferId(Bytes32.of(lock)));
  }
}
