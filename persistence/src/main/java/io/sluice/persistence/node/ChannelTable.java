package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The index of a node's channels. */
public final class ChannelTable {
  private ChannelTable() {}

  /** Oldest first. */
  public static List<ChannelRow> all(Handle handle) {
    return handle
        .select("SELECT * FROM channel ORDER BY opened_at, id")
        .map(
            (row, context) ->
                new ChannelRow(
                    new ChannelId(Bytes32.of(row.getBytes("id"))),
                    row.getLong("chain_id"),
                    Address.of(row.getBytes("counterparty")),
                    Instant.ofEpochMilli(row.getLong("opened_at")),
                    row.getBoolean("funded"),
                    row.getBoolean("frozen"),
                    row.getBoolean("closed")))
        .list();
  }

  public static int insert(Handle handle, ChannelRow row) {
    return handle.execute(
        "INSERT INTO channel VALUES (?, ?, ?, ?, ?, ?, ?)",
        row.id().value().toBytes(),
        row.chainId(),
        row.counterparty().toBytes(),
        row.openedAt().toEpochMilli(),
        row.funded(),
        row.frozen(),
        row.closed());
  }

  public static int updateFlags(Handle handle, ChannelRow row) {
    return handle.execute(
        "UPDATE channel SET funded = ?, frozen = ?, closed = ? WHERE id = ?",
        row.funded(),
        row.frozen(),
        row.closed(),
        row.id().value().toBytes());
  }
}
