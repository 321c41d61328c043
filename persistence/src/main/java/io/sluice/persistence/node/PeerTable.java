package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The peers that a node dials again after a restart. */
public final class PeerTable {
  private PeerTable() {}

  /** Where one peer listens. */
  public record Row(Address node, String host, int port) {}

  public static List<Row> all(Handle handle) {
    return handle
        .select("SELECT address, host, port FROM peer")
        .map(
            (row, context) -> new Row(Address.of(row.getBytes(1)), row.getString(2), row.getInt(3)))
        .list();
  }

  public static int save(Handle handle, Row row) {
    handle.execute("DELETE FROM peer WHERE address = ?", (Object) row.node().toBytes());
    return handle.execute(
        "INSERT INTO peer VALUES (?, ?, ?)", row.node().toBytes(), row.host(), row.port());
  }
}
