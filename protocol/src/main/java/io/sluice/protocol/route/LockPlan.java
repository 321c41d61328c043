package io.sluice.protocol.route;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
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
   * Through one hub, which is paid on top.
   *
   * @param latestExpiry the latest that the payer's own lock may expire
   */
  public static LockPlan through(
      HopTerms terms,
      Address payee,
      Asset asset,
      Amount amount,
      Instant now,
      Instant latestExpiry) {
    Amount gross =
        terms
            .fee()
            .gross(amount)
            .orElseThrow(
                () -> Reason.INVALID_AMOUNT.exception("the amount plus its fee is too large"));
    Instant payeeExpiry =
        Collections.min(
            List.of(
                latestExpiry.minus(terms.gap()), now.plus(longestLife(terms.disputeTimeout()))));
    return new LockPlan(
        gross, payeeExpiry.plus(terms.gap()), List.of(new Hop(payee, asset, amount, payeeExpiry)));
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

  /** When the lock that reaches the payee expires. */
  public Instant payeeExpiry() {
    return route.isEmpty() ? expiry : route.get(route.size() - 1).expiry();
  }
}
