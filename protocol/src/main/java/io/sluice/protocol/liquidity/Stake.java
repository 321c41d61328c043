package io.sluice.protocol.liquidity;

import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What follows from the facts of one channel. */
final class Stake {
  /** How long a top-up is meant to last. */
  private static final Duration BETWEEN_TOP_UPS = Duration.ofMinutes(90);

  final ChannelId channel;
  final Position position;
  final Funds funds;
  final LiquidityTerms terms;
  final Inflow inflow;
  final RefusedWithdrawals refused;
  private final boolean noDeposit;
  private final boolean withdrawalFailed;
  private final LoanTotal loans;

  /** The move under way, counting those of the plan that is being made. */
  @Nullable Move pending;

  /** What the hub must hold for the payee's leases. */
  BigInteger leased = BigInteger.ZERO;

  /** The same, for those that it has paid for. */
  BigInteger bought = BigInteger.ZERO;

  boolean lentToLately;
  boolean awaited;

  Stake(LiquidityFacts.OfChannel facts, Instant now) {
    position = facts.position();
    channel = position.channel();
    funds = position.funds();
    terms = facts.terms();
    inflow = position.inflow().asOf(now);
    refused = facts.refused();
    noDeposit = facts.noDeposit();
    withdrawalFailed = facts.withdrawalFailed();
    loans = facts.loans();
  }

  void add(Lease lease) {
    BigInteger left = terms.toReceive(Units.less(lease.upToPaid(), funds.paid()));
    leased = leased.max(left);
    if (lease.bought()) {
      bought = bought.max(left);
    }
  }

  boolean takesLoans() {
    return position.open() && !noDeposit && terms.lends();
  }

  boolean canDeposit() {
    return takesLoans() && pending == null;
  }

  /** A withdrawal needs the party's signature. */
  boolean canWithdraw() {
    return position.open() && !withdrawalFailed && pending == null && position.awaySince() == null;
  }

  BigInteger arriving() {
    return pending != null && pending.isDeposit() ? pending.amount() : BigInteger.ZERO;
  }

  /** The hub's funds here that are no earnings. */
  BigInteger capital() {
    return Units.less(funds.ours(), position.earnings());
  }

  /** What the operator has put in by hand, less what it has taken out. It may be negative. */
  BigInteger operatorsOwn() {
    return funds
        .deposited()
        .subtract(loans.deposited())
        .subtract(funds.withdrawn().subtract(loans.withdrawn()).subtract(position.earningsTaken()));
  }

  /** What stays, whatever the hub needs. */
  BigInteger untouchable() {
    return operatorsOwn().max(BigInteger.ZERO).add(position.earnings());
  }

  /** What the hub has lent here, and the payee has yet to be paid. */
  BigInteger unspentLoan() {
    return Units.less(loans.deposited(), loans.withdrawn())
        .min(Units.less(funds.ours(), untouchable()))
        .add(arriving());
  }

  /** A payee may hold what it was paid in the last day. */
  BigInteger earned() {
    return Units.of(Math.max(0, inflow.day()));
  }

  /** How much more its history lets it hold. */
  BigInteger earnedRoom() {
    return Units.less(earned(), unspentLoan());
  }

  /** What it holds beyond its history and its leases. */
  BigInteger onTrial() {
    return Units.less(unspentLoan(), earned().max(leased));
  }

  /** Below this, a steady payee could run out before a deposit counts. */
  BigInteger lowMark() {
    return inflow.isSteady()
        ? Units.of(2 * inflow.largest())
            .add(inflow.within(terms.timing().confirmation().multipliedBy(2)))
        : BigInteger.ZERO;
  }

  /** What a steady payee is topped up to. */
  BigInteger highMark() {
    if (!inflow.isSteady()) {
      return BigInteger.ZERO;
    }
    BigInteger step =
        inflow
            .within(BETWEEN_TOP_UPS)
            .max(terms.target())
            .max(Units.times(terms.worthATransaction(), 4));
    return lowMark().add(step).min(earned()).min(terms.channelShare());
  }
}
