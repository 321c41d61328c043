package io.sluice.wire.codec;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Bytes32;
import io.sluice.wire.bus.Envelope;

/** What one frame holds: a message for the node, or one about the connection itself. */
public sealed interface Frame {
  /** An envelope for the subscriber. */
  record Delivery(Envelope envelope) implements Frame {}

  /**
   * Opens the handshake.
   *
   * @param instance differs after a restart, which tells the peer that older connections are dead
   */
  record Hello(
      long minVersion,
      long maxVersion,
      long features,
      PublicKey key,
      Bytes32 nonce,
      Bytes32 instance)
      implements Frame {}

  /** Completes the handshake. */
  record Proof(Signature signature) implements Frame {}

  /** Asks for a sign of life. */
  record Ping() implements Frame {}

  /** Answers a Ping. */
  record Pong() implements Frame {}

  /** The last frame of a connection. */
  record Shutdown(Failure failure) implements Frame {}
}
