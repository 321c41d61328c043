package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.api.MachineMethods;
import io.sluice.hub.cluster.Overview;
import io.sluice.hub.config.Endpoint;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.rpc.Health;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.Handler;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A started machine, as its API needs it.
 *
 * @param methods those that the node answers as a whole
 * @param wire null for a node with no open port
 */
record Service(
    ActorSystem<?> system, Handler methods, Supplier<Health> health, @Nullable Endpoint wire) {
  Handler allMethods(boolean hub, EventFeed feed) {
    return new MachineMethods(
            feed,
            () -> {
              if (!hub) {
                throw Reason.INVALID_CONFIGURATION.exception(
                    "the node is a peer, and only a hub has a cluster");
              }
              return new Overview(system).describe();
            })
        .before(methods);
  }
}
