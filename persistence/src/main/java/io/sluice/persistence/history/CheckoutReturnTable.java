package io.sluice.persistence.history;

import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Where each invoice's checkout page leads back to. */
public final class CheckoutReturnTable {
  private static final int PRUNED_AT_ONCE = 16;

  private CheckoutReturnTable() {}

  /** It also removes a few old rows, which is all the pruning that the table needs. */
  public static int put(Handle handle, LockHash hash, String url, Instant keepUntil, Instant now) {
    handle.execute(
        "DELETE FROM checkout_return WHERE lock_hash IN (SELECT lock_hash FROM checkout_return WHERE keep_until < ? ORDER BY keep_until LIMIT "
            + PRUNED_AT_ONCE
            + ")",
        now.getEpochSecond());
    byte[] key = hash.value().toBytes();
    handle.createUpdate("DELETE FROM checkout_return WHERE lock_hash = ?").bind(0, key).execute();
    return handle.execute(
        "INSERT INTO checkout_return VALUES (?, ?, ?)", key, url, keepUntil.getEpochSecond());
  }

  public static Optional<String> find(Handle handle, LockHash hash) {
    return handle
        .createQuery("SELECT url FROM checkout_return WHERE lock_hash = ?")
        .bind(0, hash.value().toBytes())
        .mapTo(String.class)
        .findOne();
  }
}
