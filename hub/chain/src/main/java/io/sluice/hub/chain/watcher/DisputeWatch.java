package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.ledger.LedgerLog;
import io.sluice.hub.chain.ledger.LedgerLogs;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.chain.ChainEvent;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Keeps funds defended while the channels are checked after a reorg, however long that takes. It
 * passes on the new chain's disputes and secrets, and nothing that adds to a balance. The watcher
 * reads these blocks again afterwards, and so makes up for any log that is left out here.
 */
final class DisputeWatch {
  private final LedgerLogs logs;
  private final UnconfirmedLogs unconfirmed;
  private final ReliedBlocks relied;
  private volatile long firstBlock;
  private CompletableFuture<?> storing = CompletableFuture.completedFuture(null);

  DisputeWatch(LedgerLogs logs, UnconfirmedLogs unconfirmed, ReliedBlocks relied, long firstBlock) {
    this.logs = logs;
    this.unconfirmed = unconfirmed;
    this.relied = relied;
    this.firstBlock = firstBlock;
  }

  void read(Block confirmed, ChainListener listener) {
    if (!storing.isDone() || confirmed.number() < firstBlock) {
      return;
    }
    List<LedgerLog> seen = logs.between(firstBlock, confirmed.number());
    unconfirmed.learnSecrets(seen, listener);
    List<LedgerLog> disputes =
        seen.stream()
            .filter(log -> log.content() instanceof LedgerLog.Disputed)
            .filter(log -> log.channel().filter(listener::follows).isPresent())
            .toList();
    logs.requireOnChain(disputes);
    for (LedgerLog log : disputes) {
      relied.add(
          ReliedBlock.byChannel(log.blockNumber(), log.blockHash(), log.channel().orElseThrow()));
    }
    List<ChainEvent> events = logs.events(disputes);
    CompletableFuture<?> stored =
        events.isEmpty() ? CompletableFuture.completedFuture(null) : listener.deliver(events);
    storing = stored.thenRun(() -> firstBlock = confirmed.number() + 1);
  }
}
