package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.ChannelId;
import java.util.List;

@ApiMethod(
    name = "chan_getActiveTransfers",
    summary = "Lists a channel's open locks.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListOpenTransfers(ChannelId channelAddress) implements Request<List<TransferInfo>> {}
