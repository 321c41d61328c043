package io.sluice.api.earning;

import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The forwards that one channel paid for, in one asset.
 *
 * @param forwardedAssetId none unless they were exchanged
 * @param fee none if they were exchanged
 * @param start that of the period, if one was asked for
 */
@SchemaName("Forwards")
public record ForwardSum(
    ChannelId channelAddress,
    Address counterparty,
    long chainId,
    Address assetId,
    long forwards,
    BigInteger received,
    BigInteger forwarded,
    @Nullable Long forwardedChainId,
    @Nullable Address forwardedAssetId,
    @Nullable BigInteger fee,
    @Nullable Instant start) {}
