package io.sluice.api.channel;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Amount;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A channel in full, with what the contract says of it now.
 *
 * @param paid for each asset, what Alice and Bob have paid in all
 * @param chainFailure why the contract could not be read
 */
public record ChannelInspection(
    @Inline ChannelInfo channel,
    List<TransferInfo> transfers,
    List<List<Amount>> paid,
    ChannelHoldings node,
    @Nullable ChannelHoldings chain,
    @Nullable FailureInfo chainFailure) {}
