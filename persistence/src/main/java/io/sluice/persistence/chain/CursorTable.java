package io.sluice.persistence.chain;

import io.sluice.persistence.database.Database;
import io.sluice.protocol.value.Bytes32;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The watcher's place on one chain. */
public final class CursorTable {
  private final Database database;
  private final long chainId;

  public CursorTable(Database database, long chainId) {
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

  public CompletableFuture<?> store(Cursor cursor) {
    return database.write(
        handle -> {
          handle.execute("DELETE FROM chain_cursor WHERE chain_id = ?", chainId);
          return handle.execute(
              "INSERT INTO chain_cursor (chain_id, block_number, block_hash, log_count)"
                  + " VALUES (?, ?, ?, ?)",
              chainId,
              cursor.number(),
              cursor.hash().toBytes(),
              cursor.logCount());
        });
  }
}
