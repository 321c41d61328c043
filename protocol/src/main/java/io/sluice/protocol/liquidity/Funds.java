package io.sluice.protocol.liquidity;

import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;

/**
 * What a channel's state says of the node's side in one asset. The first four only grow.
 *
 * @param deposited by the node, and confirmed
 * @param collected what the other party has paid the node
 * @param paid what the node has paid the other party
 * @param withdrawn by the node, on chain
 * @param available what the node can still promise
 * @param theirs what the other party can spend
 */
public record Funds(
    BigInteger deposited,
    BigInteger collected,
    BigInteger paid,
    BigInteger withdrawn,
    BigInteger available,
    BigInteger theirs) {
  public static Funds of(ChannelState channel, Address token) {
    return new Funds(
        channel.onChain().deposited(channel.self(), token).units(),
        channel.incoming().half().half().total(token).paid().units(),
        channel.outgoing().base().half().total(token).paid().units(),
        channel.onChain().withdrawn(channel.self(), token).units(),
        channel.available(token).units(),
        channel.spendable(channel.counterparty(), token).units());
  }

  /** All that has ever come to the node's side. */
  public BigInteger supplied() {
    return deposited.add(collected);
  }

  /** The node's part of what the contract holds, with its open locks and withdrawals. */
  public BigInteger ours() {
    return Units.less(supplied(), paid.add(withdrawn));
  }
}
