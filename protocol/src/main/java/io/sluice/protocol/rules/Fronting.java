package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * Whether a hub pays a forward ahead of the lock that funds it. It then has to enforce that lock,
 * so it does so only where that pays, and within the node's totals.
 */
final class Fronting {
  private static final BigInteger HUNDRED = BigInteger.valueOf(100);

  /**
   * Nothing is fronted for a payer with more open locks than this. Such a payer settles in batches,
   * which fronting a few locks would only split.
   */
  private static final int MOST_OPEN_LOCKS = 64;

  private Fronting() {}

  static boolean crossesLedgers(LedgerId ledger, IncomingLock incoming) {
    Hop hop = incoming.nextHop();
    return hop != null && !hop.asset().ledger().equals(ledger);
  }

  /**
   * Whether to front a forward whose secret has just arrived. If so, reserves its gas and its part
   * of the fronting limit.
   */
  static boolean takesOn(Draft draft, IncomingLock incoming) {
    Lock lock = incoming.lock();
    Asset asset = new Asset(draft.ledger(), lock.asset());
    return crossesLedgers(draft.ledger(), incoming)
        || (draft.incoming().locks().size() <= MOST_OPEN_LOCKS
            && canCollect(draft, lock)
            && incoming.nextHop() != null
            && draft.allowance.take()
            && GasAllocation.setAsideReveal(draft)
            && draft.reserve(
                new Risk.Fronted(asset),
                lock.amount().units(),
                draft.node.router().frontedLimit(asset).units()));
  }

  /** Whether a reveal would be worth its gas, and could be made in time. */
  static boolean canCollect(Draft draft, Lock lock) {
    return isWorthRevealing(draft, lock)
        && draft.canSecure(lock.expiry())
        && draft.chain().hasGas();
  }

  /**
   * A payee on another ledger can enforce its lock without enforcing ours. So such a forward is
   * fronted from the start, or refused.
   */
  static Optional<Failure> faultAcrossLedgers(Draft draft, IncomingLock incoming, Hop hop) {
    if (!crossesLedgers(draft.ledger(), incoming)) {
      return Optional.empty();
    }
    Lock lock = incoming.lock();
    if (!draft.worth.isKnown(lock.asset())) {
      return Optional.of(
          Reason.NO_ROUTE.because(
              "the hub forwards this token to no other chain, as it has no reveal-cost for it"));
    }
    if (draft.worth.isDust(lock)) {
      return Optional.of(
          Reason.LIMIT_EXCEEDED.because(
              "to another chain the hub forwards no lock below "
                  + draft.quantity(lock.asset(), draft.worth.revealCost(lock.asset()))));
    }
    if (!draft.allowance.isLeft()) {
      return Optional.of(
          Reason.LIMIT_EXCEEDED.because(
              "the hub has had to reveal too many of this channel's locks, and forwards no more of them to another chain until it is paid for that gas"));
    }
    List<Hop> open = openAcrossLedgers(draft);
    if (open.size() < RevealAllowance.MOST_SECRETS && !GasAllocation.setAsideReveal(draft)) {
      return Optional.of(Reason.NO_GAS.because("the hub has no gas to secure a lock with"));
    }
    BigInteger limit = draft.node.router().crossChainLimit(hop.asset()).units();
    return isWithinShare(draft, open, hop, limit)
            && draft.reserve(new Risk.AcrossLedgers(hop.asset()), hop.amount().units(), limit)
        ? Optional.empty()
        : Optional.of(
            Reason.NO_CAPACITY.because(
                "the hub has reached its limit for payments between chains"));
  }

  private static boolean isWorthRevealing(Draft draft, Lock lock) {
    return draft.worth.isKnown(lock.asset()) && !draft.worth.isDust(lock);
  }

  private static List<Hop> openAcrossLedgers(Draft draft) {
    return draft.incoming().locks().values().stream()
        .filter(
            other ->
                other.outgoing() != null
                    && !other.isDecidedForGood()
                    && crossesLedgers(draft.ledger(), other))
        .map(other -> other.note().route().get(0))
        .toList();
  }

  private static boolean isWithinShare(Draft draft, List<Hop> open, Hop hop, BigInteger limit) {
    BigInteger held =
        open.stream()
            .filter(other -> other.asset().equals(hop.asset()))
            .map(other -> other.amount().units())
            .reduce(hop.amount().units(), BigInteger::add);
    BigInteger percent = BigInteger.valueOf(draft.node.router().payerSharePercent(hop.asset()));
    return held.multiply(HUNDRED).compareTo(limit.multiply(percent)) <= 0;
  }
}
