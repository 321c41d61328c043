package io.sluice.api.node;

import org.jspecify.annotations.Nullable;

/**
 * One machine of a hub.
 *
 * @param status that of Akka Cluster, or {@code unreachable}
 */
public record ClusterMember(
    String address,
    String status,
    boolean lead,
    boolean self,
    @Nullable Integer shards,
    @Nullable Integer channelsLoaded) {}
