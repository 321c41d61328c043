package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds blocks by their time. The block numbers that the ledger stores are no help: on Arbitrum a
 * contract sees those of Ethereum. Its timestamps are the RPC's on every chain.
 */
final class BlockSearch {
  private final EthClient eth;
  private final long firstBlock;
  private final Block last;
  private final Map<Long, Instant> times = new HashMap<>();

  BlockSearch(EthClient eth, long firstBlock, Block last) {
    this.eth = eth;
    this.firstBlock = firstBlock;
    this.last = last;
    times.put(last.number(), last.time());
  }

  long firstBlock() {
    return firstBlock;
  }

  /**
   * The first block with this time or a later one, or the one after the last. Several blocks may
   * share a second. It starts from the end, since what is sought is mostly recent.
   */
  long firstFrom(Instant time) {
    long late = last.number() + 1;
    long early = last.number();
    for (long step = 1; early >= firstBlock && !timeOf(early).isBefore(time); step *= 8) {
      late = early;
      early = Math.max(firstBlock - 1, early - step);
    }
    while (late - early > 1) {
      long middle = early + (late - early) / 2;
      if (timeOf(middle).isBefore(time)) {
        early = middle;
      } else {
        late = middle;
      }
    }
    return late;
  }

  private Instant timeOf(long number) {
    return times.computeIfAbsent(number, unknown -> eth.block(unknown).time());
  }
}
