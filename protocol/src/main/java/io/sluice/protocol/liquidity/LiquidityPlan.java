package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;

/**
 * What the hub is to do now.
 *
 * @param lent the hub's funds in its channels with these moves, less the operator's own deposits
 *     and the earnings
 * @param refused the needs that will not be met. The others wait.
 * @param closes the channels to close by force
 * @param deserted the hub's funds in the open channels of parties that have long been away
 */
public record LiquidityPlan(
    BigInteger lent,
    List<Move> moves,
    Map<Need, Shortage> refused,
    List<ChannelId> closes,
    Map<ChannelId, BigInteger> deserted) {
  /** Why a need is not met. */
  public enum Shortage {
    /** The budget is lent, and too little of it can come back soon. */
    BUDGET,
    WALLET,
    /** The payee has too little history for so much, and the room for trials is taken. */
    HISTORY,
    /** The channel gets no deposits, by its settings or after one that failed. */
    CHANNEL
  }
}
