package io.sluice.hub.chain.watcher;

import io.sluice.persistence.chain.CreditTable;
import io.sluice.protocol.books.LedgerMove;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Takes the confirmed events of the channels that it follows, which by default are all. No method
 * may block.
 */
@FunctionalInterface
public interface ChainListener {
  /**
   * Takes events in log order, each at least once.
   *
   * @return completes once the events are stored; if it fails, they are delivered again
   */
  CompletableFuture<?> deliver(List<ChainEvent> events);

  /**
   * Whether it needs this channel's events. The watcher only counts the logs of other channels, so
   * whoever starts to follow one later must read its past from the contract.
   */
  default boolean follows(ChannelId channel) {
    return true;
  }

  /** Whether it wants to hear of a channel that has just been funded, and of its first events. */
  default boolean wants(ChannelParams channel) {
    return true;
  }

  /** Takes the new channels that it {@link #wants}, before their events and on the same terms. */
  default CompletableFuture<?> opened(List<ChannelParams> channels) {
    return CompletableFuture.completedFuture(null);
  }

  /** Whether it needs the logs of what the ledger keeps for this address. */
  default boolean owns(Address wallet) {
    return false;
  }

  /** Takes the logs that move funds, before these events of theirs and on the same terms. */
  default CompletableFuture<?> moved(List<LedgerMove> moves, List<ChainEvent> events) {
    return CompletableFuture.completedFuture(null);
  }

  /** Takes the payouts that became credits, before their events and on the same terms. */
  default CompletableFuture<?> credited(List<CreditTable.Transfer> transfers) {
    return CompletableFuture.completedFuture(null);
  }

  /**
   * The chain has dropped confirmed blocks that the node took something from. Each channel that
   * this touches must be read afresh. No event is delivered meanwhile, and afterwards some come
   * again.
   *
   * @return completes once what changed is stored; if it fails, the listener is asked again
   */
  default CompletableFuture<?> reorganised(Reorg reorg) {
    return CompletableFuture.completedFuture(null);
  }

  /** Hears of each new secret in a log, confirmed or not. */
  default void revealed(Secret secret) {}
}
