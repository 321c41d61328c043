package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The deposits of a plan: for waiting payments first, then for leases, then ahead of need. */
final class Lending {
  private final Capital capital;
  private final Map<Need, LiquidityPlan.Shortage> refused = new LinkedHashMap<>();

  /** What must come back before those that wait can be served. */
  private BigInteger owed = BigInteger.ZERO;

  private @Nullable BigInteger withinReach;

  Lending(Capital capital) {
    this.capital = capital;
  }

  Map<Need, LiquidityPlan.Shortage> refused() {
    return refused;
  }

  /** How much the waiting payments and the leases lack, beyond what is on its way back. */
  BigInteger shortfall() {
    return Units.less(owed, capital.room().add(capital.returning));
  }

  /** The payees with the most history come first. */
  void serve(List<Need> needs) {
    needs.forEach(need -> capital.find(need.channel()).ifPresent(stake -> stake.awaited = true));
    needs.stream()
        .sorted(
            Comparator.comparing(
                (Need need) ->
                    capital.find(need.channel()).map(Stake::earned).orElse(BigInteger.ZERO),
                Comparator.reverseOrder()))
        .forEach(need -> serve(need).ifPresent(why -> refused.put(need, why)));
  }

  void fillLeases() {
    for (Stake stake : capital.stakes.values()) {
      BigInteger missing = Units.less(stake.leased, stake.funds.ours());
      if (stake.canDeposit() && missing.signum() > 0 && !capital.isFull()) {
        BigInteger least = missing.max(stake.terms.leastMove());
        // Or a payee with a history could have a transaction for every small amount.
        BigInteger worth = stake.terms.worthATransaction();
        boolean byHistory = stake.bought.signum() == 0 && Units.covers(stake.earned(), worth);
        depositOrWait(stake, least, byHistory ? least.max(worth) : least, false, null);
      }
    }
  }

  /** It leaves a tenth of the budget for the payments that nobody foresaw. */
  void topUp() {
    List<Stake> low =
        capital.stakes.values().stream()
            .filter(stake -> stake.canDeposit() && stake.position.awaySince() == null)
            .filter(stake -> !Units.covers(stake.funds.available(), stake.lowMark()))
            .sorted(Comparator.comparing(Stake::earned).reversed())
            .toList();
    for (Stake stake : low) {
      BigInteger amount =
          Units.less(stake.highMark(), stake.funds.ours())
              .min(Units.less(free(), Units.share(capital.terms.budget(), 1, 10)));
      if (Units.covers(amount, Units.times(stake.terms.worthATransaction(), 3))
          && !capital.isFull()) {
        capital.plan(stake, amount, false, null);
      }
    }
  }

  private Optional<LiquidityPlan.Shortage> serve(Need need) {
    Stake stake = capital.stakes.get(need.channel());
    if (stake == null || !stake.takesLoans()) {
      return Optional.of(LiquidityPlan.Shortage.CHANNEL);
    }
    BigInteger missing = need.supplied().subtract(stake.funds.supplied());
    if (missing.signum() <= 0 || stake.pending != null || capital.isFull()) {
      return Optional.empty();
    }
    BigInteger least = missing.max(stake.terms.leastMove());
    BigInteger withinShare = Units.less(stake.terms.channelShare(), stake.funds.ours());
    BigInteger wanted =
        missing
            .add(stake.terms.target())
            .max(Units.less(stake.highMark(), stake.funds.ours()))
            .min(withinShare);
    // A payee's own history covers a payment beyond the channel's share, and the gas too.
    BigInteger leastEarned = least.max(stake.terms.worthATransaction());
    if (Units.covers(stake.earnedRoom(), leastEarned) && canFree(leastEarned)) {
      depositOrWait(stake, leastEarned, wanted.min(stake.earnedRoom()), false, null);
      return Optional.empty();
    }
    BigInteger trial = capital.trials.roomFor(need.payer(), stake);
    BigInteger most =
        trial.signum() == 0
            ? BigInteger.ZERO
            : stake.earnedRoom().add(trial).min(withinShare.max(stake.earnedRoom()));
    if (!canFree(least)) {
      return Optional.of(
          Units.covers(capital.walletAtMost(), capital.budgetLeft())
              ? LiquidityPlan.Shortage.BUDGET
              : LiquidityPlan.Shortage.WALLET);
    }
    if (!Units.covers(most, least)) {
      return Optional.of(LiquidityPlan.Shortage.HISTORY);
    }
    depositOrWait(stake, least, wanted.min(most), true, need.payer());
    return Optional.empty();
  }

  /** With less than is wanted at hand, it deposits what there is. */
  private void depositOrWait(
      Stake stake,
      BigInteger least,
      BigInteger wanted,
      boolean onTrial,
      @Nullable ChannelId payer) {
    if (Units.covers(free(), least)) {
      capital.plan(stake, wanted.min(free()).max(least), onTrial, payer);
    } else {
      owed = owed.add(least);
    }
  }

  /** The room that nobody earlier in the plan waits for. */
  private BigInteger free() {
    return Units.less(capital.room(), owed);
  }

  private boolean canFree(BigInteger amount) {
    if (Units.covers(free(), amount)) {
      return true;
    }
    if (withinReach == null) {
      withinReach = new Returning(capital).withinReach();
    }
    BigInteger comingBack = capital.returning.add(withinReach);
    BigInteger room = capital.terms.budget().subtract(capital.lent).min(capital.walletAtMost());
    return Units.covers(room.add(comingBack), owed.add(amount));
  }
}
