package io.sluice.hub.chain.watcher;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.protocol.chain.ChainEvent;
import java.util.List;

/**
 * Keeps funds defended while the watcher is halted: it passes on the disputes and secrets of the
 * chain that the provider shows now, and nothing that could add to a balance or end a lock. With no
 * cursor to count from, it makes up for a missing log by reading the recent blocks again each time.
 */
final class HaltedWatch {
  /** How far before the dropped block the chains may have parted. */
  private static final long FORK_BLOCKS = 1000;

  private static final long REREAD_BLOCKS = 128;
  private static final int DISPUTES_KEPT = 65_536;

  private final LedgerLogs logs;
  private final UnconfirmedLogs unconfirmed;
  private final LRUMap<LedgerLog, Boolean> stored = new LRUMap<>(0, DISPUTES_KEPT);
  private long firstBlock;

  HaltedWatch(LedgerLogs logs, UnconfirmedLogs unconfirmed, long droppedBlock) {
    this.logs = logs;
    this.unconfirmed = unconfirmed;
    this.firstBlock = Math.max(0, droppedBlock - FORK_BLOCKS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // What is not stored is offered again.
  void read(Block confirmed, Block head, ChainListener listener) {
    List<LedgerLog> seen = logs.between(firstBlock, head.number());
    unconfirmed.learnSecrets(seen, listener);
    List<LedgerLog> disputes =
        seen.stream()
            .filter(log -> log.content() instanceof LedgerLog.Disputed)
            .filter(log -> log.channel().filter(listener::follows).isPresent())
            .filter(log -> log.blockNumber() <= confirmed.number() && stored.get(log) == null)
            .toList();
    List<ChainEvent> events = logs.events(disputes);
    if (events.isEmpty()) {
      firstBlock = Math.max(firstBlock, confirmed.number() - REREAD_BLOCKS);
    } else {
      listener.deliver(events).thenRun(() -> disputes.forEach(log -> stored.put(log, true)));
    }
  }
}
