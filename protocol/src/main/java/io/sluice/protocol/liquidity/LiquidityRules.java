package io.sluice.protocol.liquidity;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** A hub's capital in one asset as a function: facts and waiting payments give a plan. */
public final class LiquidityRules {
  private LiquidityRules() {}

  public static LiquidityPlan decide(LiquidityFacts facts, List<Need> needs) {
    Capital capital = new Capital(facts);
    Lending lending = new Lending(capital);
    lending.serve(needs);
    if (facts.terms().budget().signum() > 0) {
      Returning returning = new Returning(capital);
      lending.fillLeases();
      returning.free(lending.shortfall());
      lending.topUp();
      returning.relieve();
      returning.tidy();
    }
    Deserters deserters = new Deserters(capital);
    return new LiquidityPlan(
        capital.lent, capital.planned, lending.refused(), deserters.closes(), deserters.found());
  }

  /** As {@link LiquidityPlan#lent}, with no new move. */
  public static BigInteger lent(LiquidityFacts facts) {
    return new Capital(facts).lent;
  }

  /**
   * When a hub may close on parties again after a time in which it could not work. They get as long
   * again to show themselves: at least an hour, and at most a day.
   */
  public static Instant closesAgainAt(Instant outageBegan, Instant now) {
    long seconds = Duration.between(outageBegan, now).toSeconds();
    return now.plusSeconds(
        Math.max(Duration.ofHours(1).toSeconds(), Math.min(seconds, Move.DAY.toSeconds())));
  }
}
