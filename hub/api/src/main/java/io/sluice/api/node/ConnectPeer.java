package io.sluice.api.node;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Described;

@ApiMethod(
    name = "peer_connect",
    summary = "Connects to a node, and again after any break or restart.",
    harmlessTwice = true)
public record ConnectPeer(@Described("0xADDRESS@host:port") String peer)
    implements Request<PeerConnection> {}
