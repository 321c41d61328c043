package io.sluice.protocol.relay;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.value.ChannelId;
import java.util.Optional;

/** A hub's choice of outgoing channel. */
@FunctionalInterface
public interface Router {
  /** That of a node which forwards nothing. */
  Router NONE = hop -> Optional.empty();

  Optional<Route> find(Hop hop);

  /** A channel that leads to a hop's node, and what the hub charges to use it. */
  record Route(ChannelId channel, FeeTerms fee) {}
}
