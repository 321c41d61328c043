package io.sluice.protocol.relay;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Optional;

/** What one channel needs to know of its hub's settings and other channels. */
@FunctionalInterface
public interface Router {
  /** That of a node which forwards nothing. */
  Router NONE = (from, hop) -> Optional.empty();

  /** Where a lock in this asset can go, for the hop that it asks for. */
  Optional<Route> find(Asset from, Hop hop);

  /** For forwards out of this channel. */
  default ForwardLimits limits(Address asset) {
    return ForwardLimits.NONE;
  }

  /** The chain of an incoming channel, if it is another than this channel's. */
  default Optional<OtherChain> otherChainOf(ChannelId incoming) {
    return Optional.empty();
  }

  /**
   * Sets this much aside from what the hub will lock against locks on other chains, if it is left.
   * All channels share that cap, so no one of them can judge it. The channel's next stored state
   * replaces what it has set aside.
   */
  default boolean reserveAcrossChains(Address asset, Amount amount) {
    return false;
  }

  /**
   * A channel that leads to a hop's node.
   *
   * @param terms today's, and then those that the hub has quoted and still honours
   * @param payerLocks how many of its locks one incoming channel may take
   */
  record Route(ChannelId channel, List<HopTerms> terms, int payerLocks) {}

  /** Another chain, as the hub sees it now. */
  record OtherChain(Timing timing, ChainView view) {}
}
