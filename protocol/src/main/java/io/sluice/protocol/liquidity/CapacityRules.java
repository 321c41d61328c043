package io.sluice.protocol.liquidity;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;

/** What a hub answers to a payee that asks to be able to receive an amount. */
public final class CapacityRules {
  private CapacityRules() {}

  /** A lease, and the fee that must be paid before it starts. */
  public record Offer(Lease lease, BigInteger fee) {}

  /**
   * It is free within the payee's history, and for a newcomer while there is room for gifts.
   *
   * @throws RefusedException if the hub cannot spare so much
   */
  public static Offer offer(LiquidityFacts facts, ChannelId channel, BigInteger amount) {
    Capital capital = new Capital(facts);
    Stake stake =
        capital
            .find(channel)
            .filter(found -> found.position.open() && found.terms.lends())
            .orElseThrow(() -> Reason.NO_CAPACITY.exception("the hub lends none of this asset"));
    BigInteger held = stake.terms.toReceive(amount);
    BigInteger leasedToOthers =
        Units.sum(capital.stakes.values(), other -> other.leased).subtract(stake.leased);
    BigInteger most =
        Units.less(
                Units.times(capital.terms.channelShare(), 2).min(capital.terms.budget()),
                leasedToOthers)
            .min(stake.terms.channelShare())
            .min(
                stake
                    .funds
                    .ours()
                    .add(capital.room())
                    .add(capital.returning)
                    .add(new Returning(capital).withinReach()));
    if (!Units.covers(most, held)) {
      throw Reason.NO_CAPACITY.exception("the hub cannot spare so much now; ask for less");
    }
    BigInteger upTo = stake.funds.paid().add(amount);
    Instant tomorrow = facts.now().plus(Move.DAY);
    if (Units.covers(stake.earned(), held.max(stake.terms.worthATransaction()))) {
      return new Offer(new Lease(channel, upTo, false, false, tomorrow), BigInteger.ZERO);
    }
    if (capital.pressure().signum() == 0
        && stake.leased.signum() == 0
        && Units.covers(capital.trials.roomForGift(), held.max(stake.terms.leastMove()))) {
      return new Offer(new Lease(channel, upTo, false, true, tomorrow), BigInteger.ZERO);
    }
    return new Offer(
        bought(stake.position, stake.terms, amount, facts.now()),
        stake.terms.feeForCapacity(amount));
  }

  /** The lease that starts once its fee is paid. */
  public static Lease bought(
      Position position, LiquidityTerms terms, BigInteger amount, Instant now) {
    return new Lease(
        position.channel(),
        position.funds().paid().add(amount),
        true,
        false,
        now.plus(terms.idleTime()));
  }
}
