package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The watcher's cursor. Over blocks that hold nothing for this node it moves in memory and is
 * rarely stored: after a crash they are read again.
 */
final class WatcherCursor {
  private static final Duration IDLE_STORE_INTERVAL = Duration.ofMinutes(10);

  private final CursorTable table;
  private final long startBlock;
  private volatile @Nullable Cursor current;
  private @Nullable Cursor stored;
  private Instant storedAt = Instant.EPOCH;

  WatcherCursor(CursorTable table, long startBlock) {
    this.table = table;
    this.startBlock = startBlock;
  }

  void load() {
    stored = table.load().join().orElse(null);
    current = stored;
  }

  Optional<Cursor> cursor() {
    return Optional.ofNullable(current);
  }

  /** The last block that is done with. */
  long number() {
    return cursor().map(Cursor::number).orElse(startBlock - 1);
  }

  long logCount() {
    return cursor().map(Cursor::logCount).orElse(0L);
  }

  void advance(Block block, long logCount, boolean delivered) {
    Cursor next = new Cursor(block.number(), block.hash(), logCount);
    if (delivered || block.time().isAfter(storedAt.plus(IDLE_STORE_INTERVAL))) {
      store(next);
      storedAt = block.time();
    }
    current = next;
  }

  /** Goes back to a block that the new chain has. */
  void rewind(Reorg reorg) {
    table.rewind(reorg.restart(), reorg.dropped()).join();
    stored = reorg.restart().orElse(null);
    current = stored;
  }

  /** Stores what has moved only in memory. */
  void flush() {
    cursor().filter(cursor -> !cursor.equals(stored)).ifPresent(this::store);
  }

  private void store(Cursor cursor) {
    table.store(cursor).join();
    stored = cursor;
  }
}
