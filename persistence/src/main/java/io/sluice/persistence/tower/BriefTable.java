package io.sluice.persistence.tower;

import io.sluice.persistence.journal.BriefCodec;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** What the node keeps as a watchtower for others. */
public final class BriefTable {
  private BriefTable() {}

  /** One client's side of one channel. */
  public record Row(Address client, Brief brief) {}

  public static List<Row> all(Handle handle) {
    return handle
        .select("SELECT client, format, encoded FROM brief")
        .map(
            (row, context) ->
                new Row(
                    Address.of(row.getBytes(1)), BriefCodec.read(row.getInt(2), row.getBytes(3))))
        .list();
  }

  public static int save(Handle handle, Address client, Brief brief) {
    ChannelId channel = brief.params().id();
    delete(handle, client, channel);
    return handle.execute(
        "INSERT INTO brief VALUES (?, ?, ?, ?)",
        channel.value().toBytes(),
        client.toBytes(),
        BriefCodec.FORMAT,
        BriefCodec.write(brief, client));
  }

  public static int delete(Handle handle, Address client, ChannelId channel) {
    return handle.execute(
        "DELETE FROM brief WHERE channel_id = ? AND client = ?",
        channel.value().toBytes(),
        client.toBytes());
  }
}
