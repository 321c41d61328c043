package io.sluice.hub.channel;

import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Amount;

/** Deposits a hub's own funds where a forward needs them. */
public interface Funder {
  /**
   * It does not block, and is repeated for as long as the forward waits. A refusal reaches the
   * channel as {@link RelayMessage.Unfunded}.
   */
  void fund(ChannelState outgoing, RelayMessage.Forward forward, Amount missing);
}
