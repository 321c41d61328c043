package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;

/**
 * Capacity that a payee has asked for.
 *
 * @param upToPaid the hub's total paid in the channel at which it is used up
 * @param bought whether it cost a fee
 * @param onTrial whether it is a gift to a payee with too little history
 */
public record Lease(
    ChannelId channel, BigInteger upToPaid, boolean bought, boolean onTrial, Instant until) {}
