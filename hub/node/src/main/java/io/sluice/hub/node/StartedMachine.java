package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.event.EventFeed;
import io.sluice.hub.methods.MachineMethods;
import io.sluice.protocol.failure.Reason;
import io.sluice.rpc.Handler;
import io.sluice.wire.tcp.Endpoint;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A started machine, as its API needs it.
 *
 * @param methods those that the node answers as a whole
 * @param wire null for a node with no open port
 */
public record StartedMachine(
    ActorSystem<?> system, Handler methods, Supplier<NodeHealth> health, @Nullable Endpoint wire) {
  Handler allMethods(Optional<HubRole> hub, EventFeed feed) {
    return new MachineMethods(
            feed,
            () ->
                hub.orElseThrow(
                        () ->
                            Reason.INVALID_CONFIGURATION.exception(
                                "the node is a peer, and only a hub has a cluster"))
                    .describeCluster(system))
        .before(methods);
  }
}
