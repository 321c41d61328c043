package io.sluice.hub.chain.ledger;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LedgerId;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Finds where a ledger's history begins. The ledger numbers its logs, so the one with the number 1
 * proves that there is none before it. Every method blocks.
 */
public final class FirstLog {
  private static final long WINDOW_BLOCKS = 10_000;

  /** A user is waiting, and may have a quota. */
  private static final long MAX_REQUESTS = 5_000;

  private final EthClient eth;
  private final Address contract;
  private final LedgerViews views;
  private final LedgerLogs logs;

  public FirstLog(EthClient eth, Address contract) {
    LedgerId ledger = new LedgerId(eth.chainId(), contract);
    this.eth = eth;
    this.contract = contract;
    this.views = new LedgerViews(eth, ChainConfig.withDefaults(ledger, List.of(), 0, List.of()));
    this.logs = new LedgerLogs(eth, ledger);
  }

  /** A block with no log before it. Empty if the provider does not give the first log. */
  public OptionalLong startBlock() {
    Block head = eth.head();
    if (views.logCount(head) == 0) {
      return OptionalLong.of(head.number());
    }
    long giveUpAt = eth.answers() + MAX_REQUESTS;
    for (long to = earliestWithLogs(head);
        to >= 0 && eth.answers() < giveUpAt;
        to -= WINDOW_BLOCKS) {
      Optional<LedgerLog> first =
          logs.between(Math.max(0, to - WINDOW_BLOCKS + 1), to).stream()
              .filter(log -> log.number() == 1)
              .findFirst();
      if (first.isPresent()) {
        logs.requireOnChain(List.of(first.get()));
        return OptionalLong.of(first.get().blockNumber());
      }
    }
    return OptionalLong.empty();
  }

  /** Whether one query shows a log to lie before this block. The watcher finds any other case. */
  public boolean isBefore(long block) {
    Block head = eth.head();
    if (views.logCount(head) == 0) {
      return false;
    }
    if (block > head.number()) {
      return true;
    }
    LedgerLogs.Page page = logs.page(block, head.number());
    return page.logs().isEmpty()
        ? page.lastBlock() == head.number()
        : page.logs().get(0).number() > 1;
  }

  /**
   * Bisects by the ledger's count, for as long as the provider has the old state. A provider that
   * takes missing state for empty only makes the result later, which costs more queries for logs.
   */
  private long earliestWithLogs(Block head) {
    long without = -1;
    long with = head.number();
    try {
      while (with - without > 1) {
        Block middle = eth.block((without + with) / 2);
        if (eth.code(contract, middle).length() > 0 && views.logCount(middle) > 0) {
          with = middle.number();
        } else {
          without = middle.number();
        }
      }
    } catch (ProviderException noOldState) {
      return with;
    }
    return with;
  }
}
