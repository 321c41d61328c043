package io.sluice.wire.bus;

import io.sluice.protocol.failure.Reason;
import java.time.Duration;

/**
 * What a bus puts up with. The defaults are well above honest use, and those that bound memory
 * follow the heap.
 *
 * @param frameBytes the largest envelope; the default holds the largest that the schema allows
 * @param frameTime from the first byte of a frame to its last
 * @param handshakeTime from the TCP connection to the end of the handshake
 * @param connections authenticated connections that peers have dialled
 * @param handshakes incoming connections that are not yet authenticated
 * @param messagesPerSecond from one peer
 * @param bytesPerSecond from one peer
 * @param outboundBytes waiting for one peer to read them
 * @param bufferedBytes incomplete frames and unread output, of all peers together
 * @param heldBytes of envelopes that arrive before the subscriber
 * @param pingInterval a link that is silent for this long is pinged, and after twice this is dead
 */
public record WireLimits(
    int frameBytes,
    Duration frameTime,
    Duration handshakeTime,
    int connections,
    int handshakes,
    int messagesPerSecond,
    int bytesPerSecond,
    int outboundBytes,
    int bufferedBytes,
    int heldBytes,
    Duration pingInterval) {
  private static final int MIB = 1 << 20;

  public static final WireLimits DEFAULTS =
      new WireLimits(
          4 * MIB,
          Duration.ofMinutes(2),
          Duration.ofSeconds(20),
          withinHeap(10_000, 64 * 1024),
          withinHeap(4_096, 256 * 1024),
          100_000,
          64 * MIB,
          16 * MIB,
          withinHeap(256 * MIB, 8),
          8 * MIB,
          Duration.ofSeconds(15));

  public WireLimits {
    requirePositive("frameBytes", frameBytes);
    requirePositive("frameTime", frameTime.toMillis());
    requirePositive("handshakeTime", handshakeTime.toMillis());
    requirePositive("connections", connections);
    requirePositive("handshakes", handshakes);
    requirePositive("messagesPerSecond", messagesPerSecond);
    requirePositive("bytesPerSecond", bytesPerSecond);
    requirePositive("outboundBytes", outboundBytes);
    requirePositive("bufferedBytes", bufferedBytes);
    requirePositive("heldBytes", heldBytes);
    requirePositive("pingInterval", pingInterval.toMillis());
  }

  public WireLimits withBytesPerSecond(int bytes) {
    return new WireLimits(
        frameBytes,
        frameTime,
        handshakeTime,
        connections,
        handshakes,
        messagesPerSecond,
        bytes,
        outboundBytes,
        bufferedBytes,
        heldBytes,
        pingInterval);
  }

  private static int withinHeap(int most, int heapBytesForEach) {
    return (int) Math.min(most, Runtime.getRuntime().maxMemory() / heapBytesForEach);
  }

  private static void requirePositive(String name, long value) {
    if (value <= 0) {
      throw Reason.INVALID_CONFIGURATION.exception("the wire limit " + name + " must be positive");
    }
  }
}
