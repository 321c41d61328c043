package io.sluice.persistence.history;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.PaymentId;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The callers' ids of calls that move funds and are no payment. Each keeps its first terms. */
public final class IdempotencyKeyTable {
  private IdempotencyKeyTable() {}

  /**
   * An earlier use of an id.
   *
   * @param beforeLoss whether the node has lost data since, and so what came of it
   */
  public record Use(boolean beforeLoss, @Nullable StreamId stream) {}

  /** Empty if the id is new. It refuses one that was used on other terms. */
  public static Optional<Use> find(Handle handle, PaymentId id, String terms) {
    return handle
        .select(
            "SELECT terms, restores < (SELECT restores FROM node), stream_id"
                + " FROM idempotency_key WHERE id = ?",
            id.value())
        .map(
            (row, context) -> {
              if (!Bytes32.of(row.getBytes(1)).equals(Hashes.keccak(terms))) {
                throw Reason.PAYMENT_ID_REUSED.exception(
                    "the id " + id + " belongs to a call on other terms");
              }
              byte[] stream = row.getBytes(3);
              return new Use(
                  row.getBoolean(2), stream == null ? null : new StreamId(Bytes32.of(stream)));
            })
        .findOne();
  }

  public static void insert(Handle handle, PaymentId id, String terms, @Nullable StreamId stream) {
    handle
        .createUpdate(
            "INSERT INTO idempotency_key (id, terms, restores, stream_id)"
                + " VALUES (?, ?, (SELECT restores FROM node), ?)")
        .bind(0, id.value())
        .bind(1, Hashes.keccak(terms).toBytes())
        .bind(2, stream == null ? null : stream.value().toBytes())
        .execute();
  }
}
