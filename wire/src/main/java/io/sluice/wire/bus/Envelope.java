package io.sluice.wire.bus;

import io.sluice.protocol.message.PeerMessage;
import io.sluice.protocol.value.Address;

/** One message on its way from one node to another. */
public record Envelope(Address sender, Address recipient, PeerMessage message) {}
