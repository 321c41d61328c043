package io.sluice.persistence.node;

import io.sluice.protocol.liquidity.Lease;
import io.sluice.protocol.value.Address;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The capacity that a hub has promised to its payees. */
public final class LeaseTable {
  private LeaseTable() {}

  /** A bought lease has its invoice's hash as its id. */
  public record Row(String id, Address token, Lease lease) {}

  public static List<Row> running(Handle handle, Instant now) {
    return handle
        .select(
            "SELECT id, channel_id, token, up_to_paid, bought, on_trial, ends_at FROM capacity_lease WHERE ends_at > ?",
            now.toEpochMilli())
        .map(
            (row, context) ->
                new Row(
                    row.getString("id"),
                    Columns.token(row),
                    new Lease(
                        Columns.channel(row),
                        Columns.units(row, "up_to_paid"),
                        row.getBoolean("bought"),
                        row.getBoolean("on_trial"),
                        Instant.ofEpochMilli(row.getLong("ends_at")))))
        .list();
  }

  /** A free lease takes the place of the one with its id. False if a bought one has that id. */
  public static boolean add(Handle handle, Row row, Instant now) {
    handle.execute(
        "DELETE FROM capacity_lease WHERE NOT bought AND (id = ? OR ends_at <= ?)",
        row.id(),
        now.toEpochMilli());
    if (handle
        .select("SELECT 1 FROM capacity_lease WHERE id = ?", row.id())
        .mapTo(int.class)
        .findOne()
        .isPresent()) {
      return false;
    }
    Lease lease = row.lease();
    handle.execute(
        "INSERT INTO capacity_lease VALUES (?, ?, ?, ?, ?, ?, ?)",
        row.id(),
        lease.channel().value().toBytes(),
        row.token().toBytes(),
        new BigDecimal(lease.upToPaid()),
        lease.bought(),
        lease.onTrial(),
        lease.until().toEpochMilli());
    return true;
  }
}
