package io.sluice.hub.node;

import akka.actor.typed.ActorSystem;
import io.sluice.hub.call.CallHandler;
import io.sluice.hub.call.NodeHealth;
import io.sluice.hub.chain.Chains;
import io.sluice.wire.tcp.Endpoint;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A started machine, as its API needs it.
 *
 * @param methods those that the node answers as a whole
 * @param wire null for a node with no open port
 */
public record StartedMachine(
    ActorSystem<?> system,
    Chains chains,
    CallHandler methods,
    Supplier<NodeHealth> health,
    @Nullable Endpoint wire) {}
