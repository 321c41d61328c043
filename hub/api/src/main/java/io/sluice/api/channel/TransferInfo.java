package io.sluice.api.channel;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.NullShown;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.TransferId;
import org.jspecify.annotations.Nullable;

/**
 * A lock in a channel.
 *
 * @param amount what the last recipient gets, without the fees on the way
 */
@SchemaName("Transfer")
public record TransferInfo(
    TransferId transferId,
    @NullShown @Nullable String routingId,
    ChannelId channelAddress,
    Address initiator,
    Address responder,
    Address assetId,
    Amount amount,
    TransferState transferState,
    @Nullable TransferResolver transferResolver,
    ObjectNode meta,
    @Nullable FailureInfo failure) {}
