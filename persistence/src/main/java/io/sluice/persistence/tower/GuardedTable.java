package io.sluice.persistence.tower;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.util.Map;
import org.jdbi.v3.core.Handle;

/** Which of the node's own channels it has handed to which watchtower. */
public final class GuardedTable {
  private GuardedTable() {}

  public static Map<ChannelId, Address> all(Handle handle) {
    return handle
        .select("SELECT channel_id, tower FROM guarded_channel")
        .map(
            (row, context) ->
                Map.entry(new ChannelId(Bytes32.of(row.getBytes(1))), Address.of(row.getBytes(2))))
        .collectToMap(Map.Entry::getKey, Map.Entry::getValue);
  }

  public static int save(Handle handle, ChannelId channel, Address tower) {
    delete(handle, channel);
    return handle.execute(
        "INSERT INTO guarded_channel VALUES (?, ?)", channel.value().toBytes(), tower.toBytes());
  }

  public static int delete(Handle handle, ChannelId channel) {
    return handle.execute(
        "DELETE FROM guarded_channel WHERE channel_id = ?", (Object) channel.value().toBytes());
  }
}
