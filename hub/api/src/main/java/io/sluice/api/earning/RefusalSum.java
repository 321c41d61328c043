package io.sluice.api.earning;

import io.sluice.api.mapping.SchemaName;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The forwards or quotes that a hub refused for one reason.
 *
 * @param channelAddress the payer's channel; none in a sum over several
 * @param nextChannelAddress the channel to the next node, if there is one, and only one
 * @param assetId none for a quote in an asset that the hub does not carry
 * @param amount what was to be forwarded; a quote names none
 * @param fees what the hub would have earned
 * @param message what one of the payers was told
 */
@SchemaName("Refusals")
public record RefusalSum(
    Kind kind,
    String reason,
    @Nullable ChannelId channelAddress,
    @Nullable ChannelId nextChannelAddress,
    @Nullable Long chainId,
    @Nullable Address assetId,
    long count,
    BigInteger amount,
    BigInteger fees,
    Instant lastAt,
    String message) {
  /** What was refused. */
  public enum Kind {
    FORWARD,
    QUOTE
  }
}
