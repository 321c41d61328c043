package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.ledger.LedgerViews;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.persistence.chain.Cursor;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the logs after the cursor in two or three requests, to learn whether any concerns the node.
 * It delivers nothing, so it need not know which of them are confirmed.
 */
final class NewLogs {
  private final EthClient eth;
  private final LedgerLogs logs;
  private final LedgerViews views;

  /** Kept, since the node may begin to follow a channel after a log of it was read. */
  private final List<LedgerLog> read = new ArrayList<>();

  private @Nullable Block readTo;

  NewLogs(EthClient eth, LedgerLogs logs, LedgerViews views) {
    this.eth = eth;
    this.logs = logs;
    this.views = views;
  }

  /**
   * Reads on to a head. False if the chain has forked or a log is missing, and then the next read
   * starts from the cursor.
   */
  boolean readTo(Block head, Cursor cursor, Consumer<List<LedgerLog>> onRead) {
    read.removeIf(log -> log.number() <= cursor.logCount());
    Block before = readTo;
    readTo = null;
    if (before == null) {
      read.clear();
    }
    long from = Math.max(cursor.number(), before == null ? 0 : before.number()) + 1;
    if (head.number() < from - 1 || !(head.equals(before) || stillHas(head, cursor))) {
      return false;
    }
    long count = views.logCount(head);
    if (count > cursor.logCount() + read.size()) {
      List<LedgerLog> more = logs.between(from, head.number());
      onRead.accept(more);
      read.addAll(more);
    }
    if (!isWhole(cursor.logCount(), count)) {
      return false;
    }
    readTo = head;
    return true;
  }

  /** The last block with a log that the listener needs. */
  OptionalLong lastRelevantBlock(ChainListener listener) {
    return read.stream()
        .filter(
            log ->
                log.channel().filter(listener::follows).isPresent()
                    || log.as(LedgerLog.Opened.class)
                        .filter(opened -> listener.wants(opened.params()))
                        .isPresent())
        .mapToLong(LedgerLog::blockNumber)
        .max();
  }

  /** The last log's block vouches for the answer that it came in, and for all that lies below. */
  private boolean stillHas(Block head, Cursor cursor) {
    if (read.isEmpty()) {
      return eth.hashAt(cursor.number(), head).equals(cursor.hash());
    }
    LedgerLog last = read.get(read.size() - 1);
    return eth.hashAt(last.blockNumber(), head).equals(last.blockHash());
  }

  private boolean isWhole(long countBefore, long countAfter) {
    long count = countBefore;
    for (LedgerLog log : read) {
      if (log.number() != ++count) {
        return false;
      }
    }
    return count == countAfter;
  }
}
