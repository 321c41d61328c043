package io.sluice.persistence.node;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Tables that hold nothing but the ids of channels. */
public enum ChannelSet {
  /** Those that the node does not have, and whose other party has frozen it. */
  FORGOTTEN("forgotten_channel"),

  /** Frozen ones that the operator has closed, until another is open in their place. */
  REPLACED("replaced_channel");

  private final String table;

  ChannelSet(String table) {
    this.table = table;
  }

  /** False if it was there already. */
  public boolean add(Handle handle, ChannelId id) {
    String insert = "INSERT INTO " + table + " (id) VALUES (?) ON CONFLICT DO NOTHING";
    return handle.execute(insert, (Object) id.value().toBytes()) == 1;
  }

  public int remove(Handle handle, ChannelId id) {
    return handle.execute("DELETE FROM " + table + " WHERE id = ?", (Object) id.value().toBytes());
  }

  public List<ChannelId> all(Handle handle) {
    return handle
        .select("SELECT id FROM " + table)
        .map((row, context) -> new ChannelId(Bytes32.of(row.getBytes(1))))
        .list();
  }
}
