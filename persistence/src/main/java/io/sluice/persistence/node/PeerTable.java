package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import java.util.List;
import java.util.regex.Pattern;
import org.jdbi.v3.core.Handle;

/** The peers that a node dials again after a restart. */
public final class PeerTable {
  private PeerTable() {}

  /**
   * Where one peer listens.
   *
   * @param host a name or an IP address, or the whole URL of a web listener
   * @param machines where else, as host:port, if it is a cluster
   */
  public record Row(Address node, String host, int port, List<String> machines) {
    public Row(Address node, String host, int port) {
      this(node, host, port, List.of());
    }
  }

  public static List<Row> all(Handle handle) {
    return handle
        .select("SELECT address, host, port, machines FROM peer")
        .map(
            (row, context) ->
                new Row(
                    Address.of(row.getBytes(1)),
                    row.getString(2),
                    row.getInt(3),
                    Pattern.compile(" ")
                        .splitAsStream(row.getString(4))
                        .filter(machine -> !machine.isEmpty())
                        .toList()))
        .list();
  }

  public static int save(Handle handle, Row row) {
    handle.execute("DELETE FROM peer WHERE address = ?", (Object) row.node().toBytes());
    return handle.execute(
        "INSERT INTO peer VALUES (?, ?, ?, ?)",
        row.node().toBytes(),
        row.host(),
        row.port(),
        String.join(" ", row.machines()));
  }

  public static int saveMachines(Handle handle, Address node, List<String> machines) {
    return handle.execute(
        "UPDATE peer SET machines = ? WHERE address = ?",
        String.join(" ", machines),
        node.toBytes());
  }
}
