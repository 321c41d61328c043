package io.sluice.protocol.relay;

import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Amount;
import java.time.Duration;

/**
 * What an outgoing channel takes of the forwards in one asset.
 *
 * @param payerSharePercent how much of the hub's funds in it one incoming channel may tie up
 * @param holdForOffline whether a forward waits for a payee that is not connected
 * @param fundable the most that a forward may lack, and still ask the hub for a deposit
 */
public record ForwardLimits(
    Amount minimum,
    Duration longestLock,
    int payerSharePercent,
    boolean holdForOffline,
    Amount fundable) {
  public static final ForwardLimits NONE =
      new ForwardLimits(Amount.ZERO, ChannelParams.MAX_DISPUTE_TIMEOUT, 100, false, Amount.ZERO);
}
