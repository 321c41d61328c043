package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The totals for what the hub risks on strangers: the capital that payees hold beyond their
 * history, and the gas of moves that no fee has paid for.
 */
final class Trials {
  private static final int FEWEST_A_DAY = 8;
  private static final int MOST_A_DAY = 64;
  private static final int MOST_FOR_A_PAYER = 4;

  /** A deposit, and then a dispute and its payout. */
  private static final int GAS_COSTS_OF_ONE = 5;

  /** Of the budget, for a day's gas. */
  private static final int THOUSANDTH = 1_000;

  private final LiquidityTerms terms;
  private final Map<ChannelId, Stake> stakes;
  private final List<Move> moves = new ArrayList<>();
  private final List<Stake> gifts = new ArrayList<>();
  private final Instant now;
  private int today;
  private @Nullable BigInteger held;

  Trials(LiquidityFacts facts, Map<ChannelId, Stake> stakes) {
    this.terms = facts.terms();
    this.stakes = stakes;
    this.now = facts.now();
    facts.moves().forEach(this::add);
    facts.leases().stream()
        .filter(Lease::onTrial)
        .flatMap(lease -> Stream.ofNullable(stakes.get(lease.channel())))
        .forEach(gifts::add);
  }

  void add(Move move) {
    held = null;
    if (move.onTrial()) {
      moves.add(move);
      today += move.isRecent(now) ? 1 : 0;
    }
  }

  boolean hasGas() {
    return today < allowedADay();
  }

  /** Whether the payees on trial hold over half of what they may. */
  boolean areCrowded() {
    return !Units.covers(terms.channelShare(), held());
  }

  /**
   * How much more may go on trial for this payer's payments. All trials together get twice a
   * channel's share, and a payer no more than it leaves to the others.
   */
  BigInteger roomFor(ChannelId payer, Stake payee) {
    Set<Stake> unproven = new HashSet<>();
    int recent = 0;
    for (Move move : moves) {
      Stake stake = stakes.get(move.channel());
      if (payer.equals(move.payer()) && stake != null && stake.onTrial().signum() > 0) {
        unproven.add(stake);
        recent += move.isRecent(now) ? 1 : 0;
      }
    }
    if (!hasGas() || recent >= MOST_FOR_A_PAYER) {
      return BigInteger.ZERO;
    }
    BigInteger all = Units.times(terms.channelShare().max(payee.terms.channelShare()), 2);
    return Units.share(Units.less(all, held().add(Units.sum(unproven, Stake::onTrial))), 1, 2);
  }

  /**
   * Asking is free, so gifts have totals of their own: a tenth of the budget, and half that each. A
   * payee gets one a day.
   */
  BigInteger roomForGift(Stake payee) {
    BigInteger all = Units.share(terms.budget(), 1, 10);
    BigInteger given = Units.sum(Set.copyOf(gifts), stake -> stake.leased);
    return gifts.size() < paidForADay() / 4 && !gifts.contains(payee)
        ? Units.less(all, given).min(Units.share(all, 1, 2))
        : BigInteger.ZERO;
  }

  private BigInteger held() {
    if (held == null) {
      held = Units.sum(stakes.values(), Stake::onTrial);
    }
    return held;
  }

  private int allowedADay() {
    return Math.max(FEWEST_A_DAY, paidForADay());
  }

  private int paidForADay() {
    BigInteger each = Units.times(terms.gasCost(), (long) GAS_COSTS_OF_ONE * THOUSANDTH);
    return each.signum() == 0
        ? MOST_A_DAY
        : terms.budget().divide(each).min(BigInteger.valueOf(MOST_A_DAY)).intValue();
  }
}
