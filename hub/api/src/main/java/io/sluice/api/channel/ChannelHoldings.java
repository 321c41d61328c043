package io.sluice.api.channel;

import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Amount;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A channel's entries in the ledger. Each amount is given for each asset, then for Alice and Bob.
 *
 * @param versions those of Alice's half and of Bob's
 */
@SchemaName("Holdings")
public record ChannelHoldings(
    boolean concluded,
    List<List<Amount>> deposited,
    List<List<Amount>> withdrawn,
    List<ChannelPayout> payouts,
    @Digits @Nullable Instant disputeDeadline,
    @Digits @Nullable List<Long> versions) {}
