package io.sluice.hub.config;

import io.sluice.protocol.value.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the configuration file says.
 *
 * @param hub whether the node forwards payments for others
 * @param wireListen where peers reach the node; null for a node with no open port
 * @param clusterListen where a hub's cluster remoting listens
 * @param payout where channels pay out unless told otherwise; null for the node's own address
 */
public record NodeConfig(
    boolean hub,
    @Nullable Endpoint wireListen,
    Endpoint apiListen,
    Endpoint clusterListen,
    @Nullable Address payout,
    PolicyConfig policy,
    List<ChainConfig> chains) {}
