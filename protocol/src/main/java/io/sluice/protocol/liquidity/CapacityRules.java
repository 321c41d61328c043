package io.sluice.protocol.liquidity;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What a hub answers to a payee that asks to be able to receive an amount. */
public final class CapacityRules {
  /** A lease that lasts this much longer is not renewed yet. */
  private static final Duration RENEWED_WITHIN = Duration.ofHours(12);

  private CapacityRules() {}

  /**
   * A lease, and the fee that must be paid before it starts.
   *
   * @param lease null if the payee needs no new one
   */
  public record Offer(@Nullable Lease lease, BigInteger fee) {}

  /**
   * It is free within the payee's history, and for a newcomer while there is room for gifts.
   *
   * @throws RefusedException if the hub cannot spare so much
   */
  public static Offer offer(LiquidityFacts facts, ChannelId channel, BigInteger amount) {
    Capital capital = new Capital(facts);
    if (capital.find(channel).filter(found -> hasAlready(facts, found, amount)).isPresent()) {
      return new Offer(null, BigInteger.ZERO);
    }
    Stake stake = borrower(capital, channel);
    BigInteger held = stake.terms.toReceive(amount);
    BigInteger leasedToOthers =
        Units.sum(capital.stakes.values(), other -> other.leased).subtract(stake.leased);
    BigInteger most =
        Units.less(forAllLeases(capital), leasedToOthers)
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
        && Units.covers(capital.trials.roomForGift(stake), held.max(stake.terms.leastMove()))) {
      return new Offer(new Lease(channel, upTo, false, true, tomorrow), BigInteger.ZERO);
    }
    return new Offer(bought(stake, amount, facts.now()), stake.terms.feeForCapacity(amount));
  }

  /**
   * The lease for a fee that is paid. An offer sets nothing aside, so the total is checked again.
   *
   * @throws RefusedException if the hub cannot begin now. The fee then still buys it later.
   */
  public static Lease sell(LiquidityFacts facts, ChannelId channel, BigInteger amount) {
    Capital capital = new Capital(facts);
    Stake stake = borrower(capital, channel);
    BigInteger soldToOthers =
        Units.sum(capital.stakes.values(), other -> other.bought).subtract(stake.bought);
    if (!Units.covers(forAllLeases(capital), soldToOthers.add(stake.terms.toReceive(amount)))) {
      throw Reason.NO_CAPACITY.exception(
          "others have bought the capacity meanwhile; repeat the request later, with the same id");
    }
    return bought(stake, amount, facts.now());
  }

  /** By the operator's own deposit, which stays, or by an earlier lease. */
  private static boolean hasAlready(LiquidityFacts facts, Stake stake, BigInteger amount) {
    BigInteger upTo = stake.funds.paid().add(amount);
    Instant soon = facts.now().plus(RENEWED_WITHIN);
    return stake.position.open()
        && (Units.covers(
                stake.operatorsOwn().min(stake.funds.available()), stake.terms.toReceive(amount))
            || (stake.takesLoans()
                && facts.leases().stream()
                    .anyMatch(
                        lease ->
                            lease.channel().equals(stake.channel)
                                && Units.covers(lease.upToPaid(), upTo)
                                && lease.until().isAfter(soon))));
  }

  private static Stake borrower(Capital capital, ChannelId channel) {
    return capital
        .find(channel)
        .filter(Stake::takesLoans)
        .orElseThrow(
            () -> Reason.NO_CAPACITY.exception("the hub lends none of this asset in the channel"));
  }

  private static BigInteger forAllLeases(Capital capital) {
    return Units.times(capital.terms.channelShare(), 2).min(capital.terms.budget());
  }

  private static Lease bought(Stake stake, BigInteger amount, Instant now) {
    return new Lease(
        stake.channel,
        stake.funds.paid().add(amount),
        true,
        false,
        now.plus(stake.terms.idleTime()));
  }
}
