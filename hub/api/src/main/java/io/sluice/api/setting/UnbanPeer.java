package io.sluice.api.setting;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.protocol.value.Address;

@ApiMethod(name = "peer_unban", summary = "Lifts the ban on a peer.", harmlessTwice = true)
public record UnbanPeer(Address address) implements Request<BannedPeers> {}
