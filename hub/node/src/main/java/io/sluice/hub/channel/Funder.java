package io.sluice.hub.channel;

import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;

/** Deposits a hub's own funds where a forward needs them. Neither call blocks. */
public interface Funder {
  /** The most that a forward out of this channel may lack, and still wait for a deposit. */
  Amount fundable(ChannelState channel, Asset asset);

  /** It is repeated for as long as the forward waits. */
  void fund(ChannelState channel, Address token, Amount missing);
}
