package io.sluice.protocol.relay;

import io.sluice.protocol.ledger.Half;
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
  /** The router of a node that forwards nothing. */
  Router NONE = (from, hop) -> Optional.empty();

  /** Where a lock in this asset can go, for the hop that it asks for. */
  Optional<Route> find(Asset from, Hop hop);

  /** The limits on forwards out of this channel. */
  default ForwardLimits limits(Address asset) {
    return ForwardLimits.NONE;
  }

  /** How many of this channel's locks one incoming channel may take. */
  default int payerLocks(Address asset) {
    return Half.MAX_LOCKS;
  }

  /** The most that the whole hub fronts against incoming locks in this asset. */
  default Amount frontedLimit(Asset incoming) {
    return Amount.ZERO;
  }

  /** The most of this asset that the whole hub locks against locks on other ledgers. */
  default Amount crossChainLimit(Asset outgoing) {
    return Amount.ZERO;
  }

  /** How much of that limit one incoming channel may take. */
  default int payerSharePercent(Asset outgoing) {
    return 100;
  }

  /** How busy this channel's machine is. */
  default HubLoad load() {
    return HubLoad.IDLE;
  }

  /**
   * A channel that leads to a hop's node.
   *
   * @param terms today's, and then those that the hub has quoted and still honours
   * @param payerLocks how many of its locks one incoming channel may take
   */
  record Route(ChannelId channel, List<HopTerms> terms, int payerLocks) {}
}
