package io.sluice.hub.chain;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Secret;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Takes the confirmed events of every channel of the ledger. */
@FunctionalInterface
public interface ChainListener {
  /**
   * Takes events in log order, each at least once.
   *
   * @return completes once the events are stored; if it fails, they are delivered again
   */
  CompletableFuture<?> deliver(List<ChainEvent> events);

  /**
   * Takes the channels that were first funded among the next events, anyone's, on the same terms.
   */
  default CompletableFuture<?> opened(List<ChannelParams> channels) {
    return CompletableFuture.completedFuture(null);
  }

  /** Hears of each new secret in a log, confirmed or not. It must not block. */
  default void revealed(Secret secret) {}
}
