package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.mapping.Range;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "chan_getChannelStateByParticipants",
    summary = "Shows two nodes' newest channel, an unclosed one first.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetChannelBetween(Address alice, Address bob, @Range(min = 1) @Nullable Long chainId)
    implements Request<ChannelInfo> {
  public GetChannelBetween(Address alice, Address bob) {
    this(alice, bob, null);
  }

  public GetChannelBetween withChainId(@Nullable Long chainId) {
    return Records.with(this, "chainId", chainId);
  }
}
