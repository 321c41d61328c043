package io.sluice.persistence.tower;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** The transactions that the node has had mined as a watchtower for others. */
public final class TowerActionTable {
  private TowerActionTable() {}

  /** One confirmed transaction. */
  public record Row(
      Address client,
      ChannelId channel,
      long chainId,
      String kind,
      Bytes32 transaction,
      Instant confirmedAt) {}

  /** False if the job is there already. */
  public static boolean add(Handle handle, Bytes32 job, Row row) {
    return handle
            .select("SELECT 1 FROM tower_action WHERE job = ?", (Object) job.toBytes())
            .mapTo(int.class)
            .findOne()
            .isEmpty()
        && handle.execute(
                "INSERT INTO tower_action VALUES (?, ?, ?, ?, ?, ?, ?)",
                job.toBytes(),
                row.client().toBytes(),
                row.channel().value().toBytes(),
                row.chainId(),
                row.kind(),
                row.transaction().toBytes(),
                row.confirmedAt().toEpochMilli())
            > 0;
  }

  public static List<Row> newest(Handle handle, int limit) {
    return handle
        .select(
            """
            SELECT client, channel_id, chain_id, kind, transaction_hash, confirmed_at
            FROM tower_action ORDER BY confirmed_at DESC, job LIMIT ?
            """,
            limit)
        .map(
            (row, context) ->
                new Row(
                    Address.of(row.getBytes("client")),
                    new ChannelId(Bytes32.of(row.getBytes("channel_id"))),
                    row.getLong("chain_id"),
                    row.getString("kind"),
                    Bytes32.of(row.getBytes("transaction_hash")),
                    Instant.ofEpochMilli(row.getLong("confirmed_at"))))
        .list();
  }
}
