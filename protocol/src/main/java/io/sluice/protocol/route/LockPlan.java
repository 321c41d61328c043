package io.sluice.protocol.route;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Amount;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;

/** The first lock of a payment: what the payer offers to its own counterparty. */
public record LockPlan(Amount amount, Instant expiry, List<Hop> route) {
  /**
   * The longest that a lock may live in a channel. A quarter of the dispute timeout is left over,
   * so that a payee whose view of the chain is behind still accepts it.
   */
  public static Duration longestLife(Duration disputeTimeout) {
    return Duration.ofSeconds(disputeTimeout.toSeconds() * 3 / 4);
  }

  /** To the counterparty itself. */
  public static LockPlan direct(Amount amount, Instant expiry) {
    return new LockPlan(amount, expiry, List.of());
  }

  /**
   * Through one hub for each leg, or straight to the counterparty. The hubs are paid on top.
   *
   * @param latestExpiry the latest that the payer's own lock may expire
   */
  public static LockPlan through(List<Leg> legs, Amount amount, Instant now, Instant latestExpiry) {
    Instant expiry = latestExpiry;
    for (Leg leg : legs) {
      expiry =
          Collections.min(
              List.of(
                  expiry.minus(leg.terms().gap()),
                  now.plus(longestLife(leg.terms().longestLock()))));
    }
    Deque<Hop> route = new ArrayDeque<>();
    Amount locked = amount;
    for (int i = legs.size() - 1; i >= 0; i--) {
      Leg leg = legs.get(i);
      route.push(new Hop(leg.to().node(), leg.to().asset(), locked, expiry));
      locked =
          leg.terms()
              .price(locked)
              .orElseThrow(
                  () -> Reason.INVALID_AMOUNT.exception("the amount plus its fee is too large"));
      expiry = expiry.plus(leg.terms().gap());
    }
    return new LockPlan(locked, expiry, List.copyOf(route));
  }

  /** The same plan, brought forward so that the payee's lock expires at this time. */
  public LockPlan endingAt(Instant wanted) {
    if (wanted.isAfter(payeeExpiry())) {
      throw Reason.EXPIRY_TOO_FAR.exception(
          "the channels' dispute timeouts allow an expiry of "
              + payeeExpiry().getEpochSecond()
              + " at the latest");
    }
    Duration sooner = Duration.between(wanted, payeeExpiry());
    return new LockPlan(
        amount,
        expiry.minus(sooner),
        route.stream()
            .map(hop -> new Hop(hop.node(), hop.asset(), hop.amount(), hop.expiry().minus(sooner)))
            .toList());
  }

  /** What reaches the payee. */
  public Amount delivered() {
    return route.isEmpty() ? amount : route.get(route.size() - 1).amount();
  }

  /** When the lock that reaches the payee expires. */
  public Instant payeeExpiry() {
    return route.isEmpty() ? expiry : route.get(route.size() - 1).expiry();
  }
}
