package io.sluice.wire.bus;

import io.sluice.protocol.value.Address;

/** One node's way to its peers. Any thread may call it. */
public interface Bus extends AutoCloseable {
  /**
   * Sends without blocking: at most once, and in order on each connection. An envelope for a peer
   * that is not connected is dropped, since the channels repeat what matters.
   *
   * @throws IllegalArgumentException if the sender is not this bus's node
   */
  void publish(Envelope envelope);

  /**
   * Names the one receiver of what is sent to this bus's node. Before this returns, it has heard of
   * the peers that are already connected, and has the envelopes that were held for it.
   *
   * @throws IllegalArgumentException if the address is not this bus's node
   * @throws IllegalStateException if there is a subscriber already
   */
  void subscribe(Address node, Subscriber subscriber);

  boolean isConnected(Address peer);

  /** Whether the peer is known to be without a feature. A message that needs it is dropped. */
  default boolean lacks(Address peer, Feature feature) {
    return false;
  }

  /** Ends every connection, and tells each peer why. */
  @Override
  void close();
}
