package io.sluice.wire.bus;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

/**
 * A peer that is connected, or that the bus keeps dialling.
 *
 * @param address where the bus dials it; null for a peer that only dials us
 * @param lastFailure why a peer that is not connected is not, once that is known
 */
public record PeerStatus(
    Address node,
    boolean connected,
    @Nullable PeerAddress address,
    @Nullable Failure lastFailure) {}
