package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import io.sluice.api.node.ClusterInfo;
import io.sluice.hub.config.MachineConfig;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.node.HubRole;
import io.sluice.hub.node.MachineResources;
import io.sluice.hub.node.SingleMachine;
import io.sluice.hub.node.StartedMachine;
import io.sluice.hub.node.Teardown;
import java.util.concurrent.CompletableFuture;

/** Runs a hub's channels under Akka Cluster Sharding, on one machine or several. */
public final class ClusteredHub implements HubRole {
  @Override
  public StartedMachine start(Teardown parts, MachineResources resources) {
    NodeConfig config = resources.config();
    MachineConfig machine = config.machine();
    return machine != null
        ? Machine.start(parts, resources, machine)
        : SingleMachine.start(
            parts,
            resources,
            () -> ClusterSystems.forSingleHub(resources.database(), config.clusterListen()),
            (system, behaviors) ->
                ShardedActors.start(system, behaviors, resources.options().idleTime()));
  }

  @Override
  public CompletableFuture<ClusterInfo> describeCluster(ActorSystem<?> system) {
    return new Overview(system).describe();
  }
}
