package io.sluice.api.node;

import io.sluice.protocol.value.Address;

/** The node that was dialled. */
public record PeerConnection(Address address, boolean connected) {}
