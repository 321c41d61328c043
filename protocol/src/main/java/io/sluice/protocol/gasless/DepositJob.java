package io.sluice.protocol.gasless;

import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * A deposit that a hub may submit on one chain.
 *
 * @param address the deposit address
 * @param authorization null if the tokens are to arrive by a transfer
 */
public record DepositJob(
    ChannelId channel,
    Address token,
    Amount fee,
    Address address,
    @Nullable Authorization authorization) {

  /** Whose tokens a job would move. Two jobs on the same ones could make each other fail. */
  public record Holding(Address token, Address holder) {}

  public Holding holding() {
    return new Holding(token, authorization == null ? address : authorization.from());
  }

  /** What would be deposited if the holder had this balance, or zero if the call would fail. */
  Amount depositFrom(Amount balance) {
    if (authorization != null && authorization.value().exceeds(balance)) {
      return Amount.ZERO;
    }
    Amount moved = authorization == null ? balance : authorization.value();
    return moved.exceeds(fee) ? moved.minus(fee) : Amount.ZERO;
  }
}
