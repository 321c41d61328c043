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
        .select(
            "SELECT id, chain_id, counterparty, opened_at, funded, frozen, closed FROM channel ORDER BY opened_at, id")
        .map(
            (row, context) ->
                new ChannelRow(
                    new ChannelId(Bytes32.of(row.getBytes(1))),
                    row.getLong(2),
                    Address.of(row.getBytes(3)),
                    Instant.ofEpochMilli(row.getLong(4)),
                    row.getBoolean(5),
                    row.getBoolean(6),
                    row.getBoolean(7)))
        .list();
  }

  public static boolean has(Handle handle, ChannelId id) {
    return handle
        .select("SELECT 1 FROM channel WHERE id = ?", (Object) id.value().toBytes())
        .mapTo(int.class)
        .findOne()
        .isPresent();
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
