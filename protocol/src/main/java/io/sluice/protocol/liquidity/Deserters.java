package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The parties that hold the hub's funds, and stay away or do not sign its withdrawal. */
final class Deserters {
  private final Capital capital;
  private final Map<ChannelId, BigInteger> found = new LinkedHashMap<>();
  private final List<ChannelId> closes = new ArrayList<>();

  Deserters(Capital capital) {
    this.capital = capital;
    boolean wanted =
        capital.terms.budget().signum() > 0
            && (capital.pressure().signum() > 0 || capital.trials.areCrowded());
    capital.stakes.values().forEach(stake -> judge(stake, wanted));
  }

  Map<ChannelId, BigInteger> found() {
    return found;
  }

  List<ChannelId> closes() {
    return closes;
  }

  /**
   * While the capital is wanted elsewhere the hub closes sooner, and soonest on a party that has
   * nothing of its own in the channel. Visits too short for a withdrawal then excuse nobody.
   */
  private void judge(Stake stake, boolean wanted) {
    BigInteger held = Units.less(stake.funds.ours(), stake.operatorsOwn().max(BigInteger.ZERO));
    LiquidityTerms terms = stake.terms;
    // A small lease must not shelter any amount.
    if (!stake.position.open()
        || (stake.bought.signum() > 0
            && Units.covers(Units.times(stake.bought, 2).add(terms.leastReturn()), held))
        || !Units.covers(held, terms.leastReturn())) {
      return;
    }
    Instant now = capital.now;
    Duration away = wanted ? stake.position.away(now) : stake.position.awayAndIdle(now);
    Duration silent = Collections.max(List.of(away, unsigned(stake), stake.refused.lasted(now)));
    if (silent.compareTo(terms.patience()) <= 0) {
      return;
    }
    found.put(stake.channel, held);
    Duration hurried =
        stake.funds.theirs().signum() == 0 ? terms.patience() : terms.idleTime().dividedBy(2);
    if (silent.compareTo(wanted ? hurried : terms.idleTime()) > 0) {
      closes.add(stake.channel);
    }
  }

  private Duration unsigned(Stake stake) {
    Move move = stake.pending;
    return move == null || move.isDeposit()
        ? Duration.ZERO
        : Duration.between(move.at(), capital.now);
  }
}
