package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.ChannelId;

@ApiMethod(
    name = "chan_inspect",
    summary = "Shows a channel's ledger entries as the node has them, and as the contract does.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record InspectChannel(ChannelId channelAddress) implements Request<ChannelInspection> {}
