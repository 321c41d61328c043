package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;

/**
 * A forward that waits for funds.
 *
 * @param supplied the {@link Funds#supplied} that it takes. Unlike the missing amount, that stays
 *     true when a deposit confirms.
 */
public record Need(ChannelId channel, ChannelId payer, BigInteger supplied) {}
