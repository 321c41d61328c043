package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.AlsoSpelt;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.TransferId;

@ApiMethod(
    name = "chan_resolveTransfer",
    summary = "Collects a bare transfer. A pre-image of zeros cancels it.",
    ignores = {"meta", "type", "conditionType"})
public record ResolveTransfer(
    ChannelId channelAddress,
    TransferId transferId,
    @AlsoSpelt("details") TransferResolver transferResolver)
    implements Request<ResolvedTransfer> {}
