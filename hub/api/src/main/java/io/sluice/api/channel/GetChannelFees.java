package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.value.ChannelId;
import java.util.List;

/** Calls {@code chan_getFees}. */
@ApiMethod(
    name = "chan_getFees",
    summary = "Shows the fees in force for forwarding out of a channel.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetChannelFees(ChannelId channelAddress) implements Request<List<ChannelFee>> {}
