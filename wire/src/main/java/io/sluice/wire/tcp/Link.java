package io.sluice.wire.tcp;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;

/**
 * An authenticated connection.
 *
 * @param instance names the run of the peer's process that is at the other end
 * @param dialled whether we made the connection
 * @param features those that both ends have
 */
record Link(
    Address peer, Bytes32 instance, boolean dialled, long features, Connection connection) {}
