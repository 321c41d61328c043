package io.sluice.api.setting;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.protocol.value.Address;

@ApiMethod(
    name = "peer_ban",
    summary = "Stops new payments and channels with a peer. It can still withdraw and close.",
    harmlessTwice = true)
public record BanPeer(Address address) implements Request<BannedPeers> {}
