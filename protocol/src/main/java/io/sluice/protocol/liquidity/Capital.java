package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One asset's sums, which follow the moves of a plan as it is made. What is lent is read from the
 * channels, so no withdrawal by hand and no close can leave it wrong.
 */
final class Capital {
  /** The outbox mines few transactions at a time, and those that protect funds come first. */
  private static final int MOST_MOVES = 16;

  /** The rest is for deposits, which parties that are slow to sign must not hold up. */
  private static final int MOST_WITHDRAWALS = 12;

  final Instant now;
  final LiquidityTerms terms;
  final Map<ChannelId, Stake> stakes = new LinkedHashMap<>();
  final Trials trials;
  final List<Move> planned = new ArrayList<>();

  /** With the deposits under way, and the withdrawals too. */
  BigInteger lent;

  BigInteger wallet;

  /** The withdrawals under way that can be expected soon. */
  BigInteger returning = BigInteger.ZERO;

  /** All the withdrawals under way. */
  BigInteger leaving = BigInteger.ZERO;

  /** The deposits from before this plan. Those that are mined have left the wallet already. */
  private final BigInteger sent;

  private int underWay;
  private int withdrawals;

  Capital(LiquidityFacts facts) {
    now = facts.now();
    terms = facts.terms();
    wallet = facts.wallet();
    facts.channels().forEach(one -> stakes.put(one.position().channel(), new Stake(one, now)));
    lent =
        Units.less(
            Units.sum(stakes.values(), Stake::capital),
            Units.sum(stakes.values(), Stake::operatorsOwn).max(BigInteger.ZERO));
    facts.moves().forEach(this::count);
    sent = facts.wallet().subtract(wallet);
    for (Lease lease : facts.leases()) {
      find(lease.channel()).ifPresent(stake -> stake.add(lease));
    }
    trials = new Trials(facts, stakes);
  }

  Optional<Stake> find(ChannelId channel) {
    return Optional.ofNullable(stakes.get(channel));
  }

  BigInteger budgetLeft() {
    return Units.less(terms.budget(), lent);
  }

  /** What the wallet may turn out to hold once the deposits under way are confirmed. */
  BigInteger walletAtMost() {
    return wallet.add(sent);
  }

  /** How much can be deposited now. */
  BigInteger room() {
    return budgetLeft().min(wallet.max(BigInteger.ZERO));
  }

  /** How much more must come back for a third of the budget to be at hand. */
  BigInteger pressure() {
    BigInteger atHand = terms.budget().subtract(lent).min(wallet).add(returning);
    return Units.less(Units.share(terms.budget().min(lent.add(wallet)), 1, 3), atHand);
  }

  /** What the hub may still take back in all. */
  BigInteger returnable() {
    return Units.less(lent, leaving);
  }

  boolean isFull() {
    return underWay >= MOST_MOVES;
  }

  boolean mayWithdraw() {
    return !isFull() && withdrawals < MOST_WITHDRAWALS;
  }

  void plan(Stake stake, BigInteger amount, boolean onTrial, @Nullable ChannelId payer) {
    Move move = new Move(stake.channel, amount, onTrial, payer, now, true);
    planned.add(move);
    count(move);
    trials.add(move);
  }

  private void count(Move move) {
    Stake stake = stakes.get(move.channel());
    if (stake == null) {
      return;
    }
    stake.lentToLately |= move.isDeposit() && move.isRecent(now);
    if (!move.pending()) {
      return;
    }
    stake.pending = move;
    if (move.isDeposit()) {
      lent = lent.add(move.amount());
      wallet = wallet.subtract(move.amount());
      underWay++;
      return;
    }
    leaving = leaving.subtract(move.amount());
    // One that its party does not sign must hold up no other.
    if (now.isBefore(move.at().plus(terms.timing().minDisputeTimeout()))) {
      returning = returning.subtract(move.amount());
      withdrawals++;
      underWay++;
    }
  }
}
