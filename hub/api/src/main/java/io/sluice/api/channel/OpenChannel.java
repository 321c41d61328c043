package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_setup}.
 *
 * @param counterpartyIdentifier {@code 0xADDRESS@host:port}, or the address of a connected node
 * @param timeout how long a dispute lasts
 */
@ApiMethod(name = "chan_setup", summary = "Opens a channel, off chain and free.", ignores = "meta")
public record OpenChannel(
    String counterpartyIdentifier,
    @Range(min = 1) @Nullable Long chainId,
    @Nullable Duration timeout,
    @Nullable Address payoutAddress)
    implements Request<ChannelInfo> {
  public OpenChannel(String counterpartyIdentifier) {
    this(counterpartyIdentifier, null, null, null);
  }

  public OpenChannel withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }

  public OpenChannel withTimeout(@Nullable Duration timeout) {
    return Records.with(this, "timeout", timeout);
  }

  public OpenChannel withPayoutAddress(@Nullable Address payoutAddress) {
    return Records.with(this, "payoutAddress", payoutAddress);
  }
}
