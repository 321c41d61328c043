package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import io.sluice.api.node.ClusterInfo;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.node.Foundation;
import io.sluice.hub.node.HubRole;
import io.sluice.hub.node.LoneNode;
import io.sluice.hub.node.StartedMachine;
import io.sluice.hub.node.Teardown;
import java.util.concurrent.CompletableFuture;

/** Runs a hub's channels under Akka Cluster Sharding, on one machine or several. */
public final class ClusteredHub implements HubRole {
  @Override
  public StartedMachine start(Teardown parts, Foundation foundation) {
    NodeConfig config = foundation.config();
    MachineConfig machine = config.machine();
    return machine != null
        ? Machine.start(parts, foundation, machine)
        : LoneNode.start(
            parts,
            foundation,
            () -> ClusterSystems.forLoneHub(foundation.database(), config.clusterListen()),
            (system, behaviors) ->
                ShardedActors.start(system, behaviors, foundation.options().idleTime()));
  }

  @Override
  public CompletableFuture<ClusterInfo> describeCluster(ActorSystem<?> system) {
    return new Overview(system).describe();
  }
}
