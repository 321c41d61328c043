package io.sluice.wire.bus;

import io.sluice.protocol.message.CapacityMessage;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.message.PeerMessage;
import java.util.stream.Stream;

/** What a node may lack, since it is of an earlier release. The handshake agrees on them. */
public enum Feature {
  GASLESS(1),
  CAPACITY(2);

  private final long bit;

  Feature(long bit) {
    this.bit = bit;
  }

  /** The mask of this release. */
  public static long all() {
    return Stream.of(values()).mapToLong(feature -> feature.bit).sum();
  }

  /** Whether a peer with these features can be sent the message. */
  public static boolean allow(long features, PeerMessage message) {
    return (!(message instanceof GaslessMessage) || GASLESS.isIn(features))
        && (!(message instanceof CapacityMessage) || CAPACITY.isIn(features));
  }

  public boolean isIn(long features) {
    return (features & bit) != 0;
  }
}
