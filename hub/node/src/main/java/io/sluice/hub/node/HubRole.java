package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.api.node.ClusterInfo;
import java.util.concurrent.CompletableFuture;

/** Runs a node as a hub. The cluster's module provides it, so {@code sluice-peer} has none. */
public interface HubRole {
  StartedMachine start(Teardown parts, MachineResources resources);

  /** The hub's machines, as the one with this system sees them. */
  CompletableFuture<ClusterInfo> describeCluster(ActorSystem<?> system);
}
