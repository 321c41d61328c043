package io.sluice.hub.chain.watcher;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.persistence.chain.Cursor;
import io.sluice.persistence.chain.CursorTable;
import io.sluice.persistence.chain.ReliedBlock;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that the node's facts came from. The cursor's hash vouches for those that the watcher
 * has passed. Reads and the outbox may be ahead of it, so their blocks are checked as it arrives.
 */
final class ReliedBlocks {
  private final EthClient eth;
  private final CursorTable table;
  private final Set<ReliedBlock> unchecked = ConcurrentHashMap.newKeySet();
  private volatile @Nullable ReliedBlock newest;

  ReliedBlocks(EthClient eth, CursorTable table, long cursorNumber) {
    this.eth = eth;
    this.table = table;
    unchecked.addAll(table.reliedAfter(cursorNumber).join());
  }

  /** For any thread. It returns once the block is stored. */
  void add(ReliedBlock block) {
    if (!block.equals(newest)) {
      table.rely(List.of(block)).join();
      unchecked.add(block);
      newest = block;
    }
  }

  /** For the blocks of a batch, which the cursor is about to vouch for. */
  void addDelivered(List<ReliedBlock> blocks) {
    table.rely(blocks).join();
  }

  /** The lowest of the unchecked blocks up to the confirmed one that this chain lacks. */
  Optional<Long> firstDropped(Block confirmed, long cursorNumber) {
    Map<Long, Bytes32> hashes = new HashMap<>();
    List<Long> dropped = new ArrayList<>();
    for (ReliedBlock block : List.copyOf(unchecked)) {
      if (block.number() > confirmed.number()) {
        continue;
      }
      if (!isOnChain(block, confirmed, hashes)) {
        dropped.add(block.number());
      } else if (block.number() <= cursorNumber) {
        unchecked.remove(block);
      }
    }
    return dropped.stream().min(Long::compare);
  }

  /**
   * Goes back through the blocks, to a former cursor that this chain still has.
   *
   * @param latestRestart the highest block that the watcher may read on from
   */
  Reorg compareWith(Block head, long latestRestart) {
    Map<Long, Bytes32> hashes = new HashMap<>();
    List<ReliedBlock> dropped = new ArrayList<>();
    Cursor restart = null;
    // An unchecked one may have been pruned from the table.
    List<ReliedBlock> newestFirst =
        Stream.concat(table.reliedAfter(-1).join().stream(), unchecked.stream())
            .distinct()
            .sorted(Comparator.comparingLong(ReliedBlock::number).reversed())
            .toList();
    for (ReliedBlock block : newestFirst) {
      if (restart != null && block.number() < restart.number()) {
        break;
      }
      if (block.number() > head.number() || !isOnChain(block, head, hashes)) {
        dropped.add(block);
      } else if (block.kind() == ReliedBlock.Kind.CURSOR && block.number() <= latestRestart) {
        restart = new Cursor(block.number(), block.hash(), block.logCount());
      }
    }
    return new Reorg(eth.chainId(), dropped, Optional.ofNullable(restart));
  }

  /** Once what came from the dropped blocks has been checked. */
  void forget(Reorg reorg) {
    reorg.dropped().forEach(unchecked::remove);
    newest = null;
  }

  private boolean isOnChain(ReliedBlock block, Block known, Map<Long, Bytes32> hashes) {
    return hashes
        .computeIfAbsent(block.number(), number -> eth.hashAt(number, known))
        .equals(block.hash());
  }
}
