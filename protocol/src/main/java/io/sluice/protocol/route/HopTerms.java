package io.sluice.protocol.route;

import java.time.Duration;

/**
 * A hub's terms for forwarding one asset to one node.
 *
 * @param gap how much later the lock that the hub receives must expire than the one that it offers
 * @param disputeTimeout that of the hub's channel with the node, which no lock may outlive
 */
public record HopTerms(FeeTerms fee, Duration gap, Duration disputeTimeout) {}
