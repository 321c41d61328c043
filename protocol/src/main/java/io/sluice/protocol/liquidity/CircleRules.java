package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Which channels with other hubs to refill off chain, by a payment round a circle. That spares the
 * hub a deposit now and a withdrawal later.
 */
public final class CircleRules {
  /** So that the lock that comes back is still worth enforcing if gas gets dearer. */
  private static final int LEAST_IN_REVEAL_COSTS = 4;

  private CircleRules() {}

  /**
   * A circle that is worth asking the hubs about.
   *
   * @param mostFee less than the chain would cost, and no more than the amount earns
   * @param sources the channels that can spare it
   */
  public record Wish(ChannelId to, BigInteger amount, BigInteger mostFee, Set<ChannelId> sources) {}

  /**
   * The hubs on a circle get the fee, so they must not gain by causing circles: a channel is filled
   * only up to its history, from what another holds beyond its own. And no circle is dust, which
   * the last hub could keep.
   *
   * @param withHubs the channels whose party forwards
   * @param revealCost below which a lock is dust
   */
  public static List<Wish> wishes(
      LiquidityFacts facts, List<Need> needs, Set<ChannelId> withHubs, BigInteger revealCost) {
    BigInteger safe = Units.times(revealCost, LEAST_IN_REVEAL_COSTS);
    Capital capital = new Capital(facts);
    List<Stake> links = withHubs.stream().flatMap(id -> capital.find(id).stream()).toList();
    return links.stream()
        .filter(
            to ->
                to.canDeposit()
                    && to.position.awaySince() == null
                    && to.terms.gasCost().signum() > 0)
        .flatMap(to -> wishFor(to, missingIn(to, needs), safe, links).stream())
        .toList();
  }

  private static Optional<Wish> wishFor(
      Stake to, BigInteger missing, BigInteger safe, List<Stake> links) {
    if (missing.signum() == 0 && Units.covers(to.funds.available(), to.lowMark())) {
      return Optional.empty();
    }
    BigInteger least = to.terms.leastMove().max(safe);
    BigInteger amount =
        missing
            .add(to.terms.target())
            .max(least)
            .max(Units.less(to.highMark(), to.funds.ours()))
            .min(Units.less(to.earned(), to.funds.ours()));
    BigInteger mostFee = to.terms.mostForCircle(amount);
    Set<ChannelId> sources =
        links.stream()
            .filter(
                from ->
                    !from.channel.equals(to.channel)
                        && Units.covers(spare(from), amount.add(mostFee)))
            .map(from -> from.channel)
            .collect(Collectors.toSet());
    return Units.covers(amount, missing.max(least)) && !sources.isEmpty()
        ? Optional.of(new Wish(to.channel, amount, mostFee, sources))
        : Optional.empty();
  }

  private static BigInteger missingIn(Stake stake, List<Need> needs) {
    return needs.stream()
        .filter(need -> need.channel().equals(stake.channel))
        .map(need -> Units.less(need.supplied(), stake.funds.supplied()))
        .reduce(BigInteger.ZERO, BigInteger::max);
  }

  private static BigInteger spare(Stake from) {
    return from.canWithdraw()
        ? Units.less(from.funds.available(), from.untouchable().add(from.earned().max(from.leased)))
        : BigInteger.ZERO;
  }
}
