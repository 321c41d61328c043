package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.cluster.Overview;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.rpc.Health;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.hub.rpc.RpcMethods;
import io.sluice.protocol.failure.Reason;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A started machine, as its API needs it.
 *
 * @param wire null for a node with no open port
 */
record Service(RpcMethods methods, Supplier<Health> health, @Nullable Endpoint wire) {
  /** Each machine answers this one itself, so that it works while the cluster is in trouble. */
  static RpcMethods withOverview(ActorSystem<?> system, boolean hub, RpcMethods rest) {
    return RpcMethods.of(
        List.of(
            new RpcMethod(
                "cluster_info",
                params -> {
                  if (!hub) {
                    throw Reason.INVALID_CONFIGURATION.exception(
                        "the node is a peer, and only a hub has a cluster");
                  }
                  return new Overview(system).describe();
                })),
        rest);
  }
}
