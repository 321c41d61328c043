package io.sluice.persistence.history;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Which HTTP request holds the proof of each paid invoice: for good, or on loan until it is
 * answered.
 */
public final class TicketTable {
  /**
   * A lent proof whose term runs out returns to the buyer only this often, since the buyer may
   * cause that on purpose.
   */
  public static final int MOST_RETURNS = 10;

  private TicketTable() {}

  /**
   * Where a proof is.
   *
   * @param request null if none has it
   * @param lent whether it may yet come back
   * @param uses how many requests have had it, the present one too
   */
  public record Holder(@Nullable String request, boolean lent, int uses) {}

  /**
   * Gives the proof to this request, unless another has it or this one has given it back. A request
   * that has it as a loan gets the new term.
   *
   * @param lentUntil null to spend it
   */
  public static Holder take(
      Handle handle, LockHash hash, String request, Instant now, @Nullable Instant lentUntil) {
    byte[] key = hash.value().toBytes();
    Long until = lentUntil == null ? null : lentUntil.toEpochMilli();
    if (Sql.change(
            handle,
            "INSERT INTO ticket (lock_hash, used_by, uses, lent_until) VALUES (?, ?, 1, ?) ON CONFLICT DO NOTHING",
            key,
            request,
            until)
        == 1) {
      return new Holder(request, until != null, 1);
    }
    handle
        .createUpdate(
            """
            UPDATE ticket
            SET uses = CASE WHEN used_by = :request THEN uses ELSE uses + 1 END,
              used_by = :request, lent_until = :until
            WHERE lock_hash = :hash AND (
              (used_by IS NULL AND released_by <> :request)
              OR (used_by = :request AND lent_until IS NOT NULL)
              OR (lent_until <= :now AND uses <= :returns))
            """)
        .bind("hash", key)
        .bind("request", request)
        .bind("until", until)
        .bind("now", now.toEpochMilli())
        .bind("returns", MOST_RETURNS)
        .execute();
    return handle
        .select(
            "SELECT used_by, lent_until > ?, uses FROM ticket WHERE lock_hash = ?",
            now.toEpochMilli(),
            key)
        .map((row, context) -> new Holder(row.getString(1), row.getBoolean(2), row.getInt(3)))
        .one();
  }

  /** Turns this request's loan into a spent proof. False unless the request has it. */
  public static boolean confirm(Handle handle, LockHash hash, String request) {
    return Sql.change(
            handle,
            "UPDATE ticket SET lent_until = NULL WHERE lock_hash = ? AND used_by = ?",
            hash.value().toBytes(),
            request)
        == 1;
  }

  /**
   * False unless this request has it. Either way that request cannot take it again.
   *
   * @param unused whether the request is left out of the count of uses
   */
  public static boolean giveBack(Handle handle, LockHash hash, String request, boolean unused) {
    byte[] key = hash.value().toBytes();
    handle.execute(
        "INSERT INTO ticket (lock_hash, released_by, uses) VALUES (?, ?, 0) ON CONFLICT DO NOTHING",
        key,
        request);
    handle.execute("UPDATE ticket SET released_by = ? WHERE lock_hash = ?", request, key);
    return handle.execute(
            "UPDATE ticket SET used_by = NULL, lent_until = NULL, uses = uses - ? WHERE lock_hash = ? AND used_by = ?",
            unused ? 1 : 0,
            key,
            request)
        == 1;
  }

  /** It replaces any earlier one. */
  public static void setRedirect(Handle handle, LockHash hash, Bytes32 mac) {
    handle.execute(
        "UPDATE ticket SET redirect = ? WHERE lock_hash = ?",
        mac.toBytes(),
        hash.value().toBytes());
  }

  public static Optional<Bytes32> redirectOf(Handle handle, LockHash hash) {
    return handle
        .select(
            "SELECT redirect FROM ticket WHERE lock_hash = ? AND redirect IS NOT NULL",
            hash.value().toBytes())
        .mapTo(byte[].class)
        .findOne()
        .map(Bytes32::of);
  }
}
