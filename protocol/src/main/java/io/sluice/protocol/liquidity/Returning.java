package io.sluice.protocol.liquidity;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The withdrawals of a plan. What a payee is paid comes back to the hub in the payer's channel, so
 * the hub takes its surplus from wherever it lies, the largest first.
 */
final class Returning {
  private final Capital capital;

  Returning(Capital capital) {
    this.capital = capital;
  }

  /** What could come back at once for a waiting payment. */
  BigInteger withinReach() {
    return Units.sum(capital.stakes.values(), this::forPayment).min(capital.returnable());
  }

  /** For payments that wait. Even a sum whose fees do not pay for its gas is taken. */
  void free(BigInteger shortfall) {
    takeLargest(shortfall, this::forPayment);
  }

  /** Keeps a third of the budget at hand, with sums whose fees pay for their gas twice. */
  void relieve() {
    takeLargest(
        capital.pressure(),
        stake ->
            atLeast(
                Units.times(stake.terms.worthATransaction(), 2),
                surplus(stake, keptForPayee(stake, stake.highMark()))));
  }

  /** Takes what is large, what has long been idle, and unused trials that others wait for. */
  void tidy() {
    boolean crowded = capital.trials.areCrowded();
    for (Stake stake : capital.stakes.values()) {
      LiquidityTerms terms = stake.terms;
      boolean idle = capital.now.isAfter(stake.position.activeAt().plus(terms.idleTime()));
      boolean unused = crowded && !stake.lentToLately && stake.onTrial().signum() > 0;
      BigInteger amount;
      if (idle || unused) {
        amount =
            atLeast(terms.leastReturn(), surplus(stake, idle ? BigInteger.ZERO : stake.earned()));
      } else {
        BigInteger large =
            Units.share(terms.budget(), 1, 10).max(Units.times(terms.worthATransaction(), 8));
        amount = atLeast(large, surplus(stake, stake.unspentLoan().max(stake.highMark())));
      }
      take(stake, amount, false);
    }
  }

  private void takeLargest(BigInteger goal, Function<Stake, BigInteger> surplus) {
    if (goal.signum() == 0) {
      return;
    }
    BigInteger until = capital.leaving.add(goal);
    List<Map.Entry<Stake, BigInteger>> largestFirst =
        capital.stakes.values().stream()
            .map(stake -> Map.entry(stake, surplus.apply(stake)))
            .filter(found -> found.getValue().signum() > 0)
            .sorted(Map.Entry.<Stake, BigInteger>comparingByValue().reversed())
            .toList();
    for (Map.Entry<Stake, BigInteger> next : largestFirst) {
      boolean onTrial = !Units.covers(next.getValue(), next.getKey().terms.worthATransaction());
      if (!Units.covers(capital.leaving, until) && (!onTrial || capital.trials.hasGas())) {
        take(next.getKey(), next.getValue(), onTrial);
      }
    }
  }

  private void take(Stake stake, BigInteger surplus, boolean onTrial) {
    BigInteger amount = surplus.min(capital.returnable());
    if (Units.covers(amount, stake.terms.leastMove()) && capital.mayWithdraw()) {
      capital.plan(stake, amount.negate(), onTrial, null);
    }
  }

  private BigInteger forPayment(Stake stake) {
    LiquidityTerms terms = stake.terms;
    return atLeast(
        capital.trials.hasGas() ? terms.leastMove() : terms.worthATransaction(),
        surplus(stake, keptForPayee(stake, stake.lowMark())));
  }

  /** A new payee keeps its loan for a day, or it would be lent to and taken from in turn. */
  private static BigInteger keptForPayee(Stake stake, BigInteger mark) {
    return stake.lentToLately && !stake.inflow.isSteady() ? stake.unspentLoan() : mark;
  }

  private static BigInteger surplus(Stake stake, BigInteger kept) {
    return stake.canWithdraw() && !stake.awaited
        ? Units.less(stake.funds.available(), stake.untouchable().add(kept.max(stake.leased)))
        : BigInteger.ZERO;
  }

  private static BigInteger atLeast(BigInteger least, BigInteger amount) {
    return Units.covers(amount, least) ? amount : BigInteger.ZERO;
  }
}
