package io.sluice.wire.tcp;

import io.netty.channel.ChannelPipeline;
import io.sluice.protocol.value.Bytes32;

/** The handlers between a socket and its frames: TLS, or Noise inside WebSocket. */
@FunctionalInterface
interface Encryption {
  /**
   * The event after which frames may pass.
   *
   * @param hash differs between the two ends if anyone is in the middle
   */
  record Secured(Bytes32 hash) {}

  /** Adds the handlers at the end. They fire {@link Secured}, and then pass plain bytes. */
  void addTo(ChannelPipeline pipeline, BufferBudget budget);
}
