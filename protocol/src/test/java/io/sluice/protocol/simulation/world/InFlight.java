package io.sluice.protocol.simulation.world;

import io.sluice.protocol.rules.Input;
import java.util.List;

/** A message on its way between two ends of a channel, or between two channels of a hub. */
public record InFlight(ChannelHost from, ChannelHost to, Input input) {
  public List<?> messages() {
    return input instanceof Input.FromPeer peer
        ? List.of(peer.message())
        : ((Input.FromRelay) input).messages();
  }

  public boolean carries(Class<?> kind) {
    return messages().stream().anyMatch(kind::isInstance);
  }

  public boolean isRelayed() {
    return input instanceof Input.FromRelay;
  }
}
