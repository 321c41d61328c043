package io.sluice.wire.bus;

import io.sluice.protocol.value.Address;

/**
 * Hears from a {@link Bus}, on its I/O threads, so no method may block. Calls about one peer never
 * overlap; calls about different peers may.
 */
public interface Subscriber {
  /**
   * A new connection, before its first envelope. One that replaces another is announced too, with
   * no {@link #onDisconnected} in between: what was sent on the old one may be lost.
   */
  void onConnected(Address peer);

  /** The sender is the authenticated peer, and the recipient is this node. */
  void onEnvelope(Envelope envelope);

  /** The peer's newest connection has ended. */
  void onDisconnected(Address peer);
}
