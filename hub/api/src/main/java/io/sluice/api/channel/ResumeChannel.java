package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_resume}.
 *
 * @param close open no other channel
 * @param keep go on with the frozen channel instead
 */
@ApiMethod(
    name = "chan_resume",
    summary = "Closes a frozen channel, and opens another in its place.")
public record ResumeChannel(
    ChannelId channelAddress, @Nullable Boolean close, @Nullable Boolean keep)
    implements Request<ChannelInfo> {
  public ResumeChannel(ChannelId channelAddress) {
    this(channelAddress, null, null);
  }

  public ResumeChannel withClose(@Nullable Boolean close) {
    return Records.with(this, "close", close);
  }

  public ResumeChannel withKeep(@Nullable Boolean keep) {
    return Records.with(this, "keep", keep);
  }
}
