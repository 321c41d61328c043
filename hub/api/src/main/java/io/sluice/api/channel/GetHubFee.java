package io.sluice.api.channel;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code chan_getHubFee}. A call that follows within 30 seconds pays this very fee.
 *
 * @param assetId for a close it may be left out, and the node picks it
 */
@ApiMethod(
    name = "chan_getHubFee",
    summary = "Asks the hub what it takes to submit a deposit, a withdrawal or a close.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetHubFee(ChannelId channelAddress, Service service, @Nullable Address assetId)
    implements Request<HubFee> {

  /** What the hub is to submit. */
  public enum Service {
    DEPOSIT,
    WITHDRAWAL,
    CLOSE
  }

  public GetHubFee(ChannelId channelAddress, Service service) {
    this(channelAddress, service, null);
  }

  public GetHubFee withAssetId(@Nullable Address assetId) {
    return Records.with(this, "assetId", assetId);
  }
}
