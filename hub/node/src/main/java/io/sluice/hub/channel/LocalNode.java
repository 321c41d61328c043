package io.sluice.hub.channel;

import io.sluice.hub.time.BackgroundWork;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.value.Address;
import io.sluice.wire.bus.Bus;
import io.sluice.wire.bus.Envelope;
import java.time.Instant;

/**
 * This node as others meet it: its key, its role and its connections, and the time that it keeps.
 */
public record LocalNode(Signer signer, boolean hub, Bus bus, Scheduler scheduler) {
  public Address address() {
    return signer.address();
  }

  public boolean isConnected(Address peer) {
    return bus.isConnected(peer);
  }

  /** The message is lost if the peer is not connected. */
  public void send(Address peer, PeerMessage message) {
    bus.publish(new Envelope(address(), peer, message));
  }

  public Instant now() {
    return scheduler.now();
  }

  public BackgroundWork background() {
    return scheduler.background();
  }
}
