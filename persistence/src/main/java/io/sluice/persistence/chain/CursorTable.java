package io.sluice.persistence.chain;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jdbi.v3.core.Handle;

/** The watcher's place on one chain, and the newest of the blocks that the node relies on. */
public final class CursorTable {
  private static final int RELIED_KEPT = 10_000;
  private static final int ADDED_BETWEEN_PRUNINGS = 1_000;
  private static final String SELECT_RELIED =
      "SELECT block_number, block_hash, kind, channel_id, log_count FROM relied_block"
          + " WHERE chain_id = ?";

  /** The first write prunes, so a node that restarts often does too. */
  private final AtomicInteger addedSincePruning = new AtomicInteger(ADDED_BETWEEN_PRUNINGS);

  private final Database database;
  private final long chainId;
  private final int reliedKept;

  public CursorTable(Database database, long chainId) {
    this(database, chainId, RELIED_KEPT);
  }

  public CursorTable(Database database, long chainId, int reliedKept) {
    this.reliedKept = reliedKept;
    this.database = database;
    this.chainId = chainId;
  }

  public CompletableFuture<Optional<Cursor>> load() {
    return database.read(
        handle ->
            handle
                .select(
                    "SELECT block_number, block_hash, log_count FROM chain_cursor WHERE chain_id = ?",
                    chainId)
                .map(
                    (row, context) ->
                        new Cursor(row.getLong(1), Bytes32.of(row.getBytes(2)), row.getLong(3)))
                .findOne());
  }

  /** The watcher can come back to it after a reorg. */
  public CompletableFuture<?> store(Cursor cursor) {
    return database.write(
        handle -> {
          replace(handle, Optional.of(cursor));
          return add(handle, List.of(ReliedBlock.of(cursor)));
        });
  }

  public CompletableFuture<?> rely(List<ReliedBlock> blocks) {
    return database.write(handle -> add(handle, blocks));
  }

  /** Newest first. */
  public CompletableFuture<List<ReliedBlock>> reliedAfter(long blockNumber) {
    return database.read(
        handle ->
            handle
                .select(
                    SELECT_RELIED + " AND block_number > ? ORDER BY block_number DESC",
                    chainId,
                    blockNumber)
                .map((row, context) -> read(row))
                .list());
  }

  /** After a reorg. With no cursor, the watcher reads the ledger from its first block. */
  public CompletableFuture<?> rewind(Optional<Cursor> cursor, List<ReliedBlock> dropped) {
    return database.write(
        handle -> {
          replace(handle, cursor);
          for (ReliedBlock block : dropped) {
            handle.execute(
                "DELETE FROM relied_block"
                    + " WHERE chain_id = ? AND block_number = ? AND block_hash = ? AND kind = ? AND channel_id = ?",
                chainId,
                block.number(),
                block.hash().toBytes(),
                block.kind().name(),
                channelOf(block));
          }
          return true;
        });
  }

  private void replace(Handle handle, Optional<Cursor> next) {
    handle.execute("DELETE FROM chain_cursor WHERE chain_id = ?", chainId);
    next.ifPresent(
        cursor ->
            handle.execute(
                "INSERT INTO chain_cursor (chain_id, block_number, block_hash, log_count)"
                    + " VALUES (?, ?, ?, ?)",
                chainId,
                cursor.number(),
                cursor.hash().toBytes(),
                cursor.logCount()));
  }

  private boolean add(Handle handle, List<ReliedBlock> blocks) {
    blocks.forEach(block -> insert(handle, block));
    if (addedSincePruning.addAndGet(blocks.size()) >= ADDED_BETWEEN_PRUNINGS) {
      addedSincePruning.set(0);
      prune(handle);
    }
    return true;
  }

  /** One row stands in for all that go: a reorg that deep has every channel checked. */
  private void prune(Handle handle) {
    handle
        .select(SELECT_RELIED + " ORDER BY block_number DESC LIMIT 1 OFFSET " + reliedKept, chainId)
        .map((row, context) -> read(row))
        .findOne()
        .ifPresent(
            newest -> {
              handle.execute(
                  "DELETE FROM relied_block WHERE chain_id = ? AND block_number <= ?",
                  chainId,
                  newest.number());
              insert(handle, ReliedBlock.byAnyChannel(newest.number(), newest.hash()));
            });
  }

  private void insert(Handle handle, ReliedBlock block) {
    handle.execute(
        "INSERT INTO relied_block"
            + " (chain_id, block_number, block_hash, kind, channel_id, log_count)"
            + " VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
        chainId,
        block.number(),
        block.hash().toBytes(),
        block.kind().name(),
        channelOf(block),
        block.logCount());
  }

  private static byte[] channelOf(ReliedBlock block) {
    ChannelId channel = block.channel();
    return channel == null ? new byte[0] : channel.value().toBytes();
  }

  private static ReliedBlock read(ResultSet row) throws SQLException {
    byte[] channel = row.getBytes(4);
    return new ReliedBlock(
        row.getLong(1),
        Bytes32.of(row.getBytes(2)),
        ReliedBlock.Kind.valueOf(row.getString(3)),
        channel.length == 0 ? null : new ChannelId(Bytes32.of(channel)),
        row.getLong(5));
  }
}
