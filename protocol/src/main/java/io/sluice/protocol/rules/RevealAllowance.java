package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.Event;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;

/**
 * Bounds the gas that one payer can make a hub spend on reveals: a few times what its deposit cost,
 * and then only what its fees make up.
 */
final class RevealAllowance {
  static final int MOST_SECRETS = 8;

  private static final long GAS = GasUse.REVEAL_CALL + MOST_SECRETS * GasUse.PER_SECRET;

  private final Draft draft;

  /** The forwards that the hub stands ready to reveal for, or -1 until they are counted. */
  private int taken = -1;

  RevealAllowance(Draft draft) {
    this.draft = draft;
  }

  /** Whether the payer's past still leaves room for one reveal. */
  boolean admits(IncomingLock forward) {
    return draft.incoming().revealDebt() + GasUse.LONE_REVEAL <= GAS || paysItsOwnWay(forward);
  }

  /** Takes a place in the one transaction that would reveal all of the payer's unpaid forwards. */
  boolean take(IncomingLock forward) {
    if (taken < 0) {
      taken =
          (int)
              draft.incoming().locks().values().stream()
                  .filter(
                      other ->
                          other.needsReveal() && other.nextHop() != null && !paysItsOwnWay(other))
                  .count();
    }
    if (paysItsOwnWay(forward)) {
      return true;
    }
    if (draft.incoming().revealDebt() + GasUse.LONE_REVEAL + taken * GasUse.PER_SECRET > GAS) {
      return false;
    }
    taken++;
    return true;
  }

  void charge(List<Claim> revealed) {
    long forwards =
        revealed.stream()
            .map(claim -> draft.incoming().get(claim.lock().id()))
            .filter(incoming -> incoming.nextHop() != null && !paysItsOwnWay(incoming))
            .count();
    if (forwards > 0) {
      draft.store(
          new Event.RevealDebtChanged(
              draft.incoming().revealDebt() + GasUse.REVEAL_CALL + forwards * GasUse.PER_SECRET));
    }
  }

  void credit(IncomingLock paid) {
    long debt = draft.incoming().revealDebt();
    long fee = debt == 0 ? 0 : feeInGas(paid);
    if (fee > 0) {
      draft.store(new Event.RevealDebtChanged(Math.max(0, debt - fee)));
    }
  }

  private boolean paysItsOwnWay(IncomingLock forward) {
    return draft.worth.isKnown(forward.lock().asset()) && feeInGas(forward) >= GasUse.LONE_REVEAL;
  }

  private long feeInGas(IncomingLock forward) {
    Lock lock = forward.lock();
    Hop hop = Objects.requireNonNull(forward.nextHop());
    BigInteger gross = lock.amount().units();
    if (!hop.asset().token().equals(lock.asset())
        || Fronting.crossesLedgers(draft.ledger(), forward)) {
      // In an exchange the fee is a share of the other asset.
      gross =
          RelayIncoming.routeOf(draft, forward)
              .flatMap(route -> route.terms().get(0).fee().gross(hop.amount()))
              .orElse(hop.amount())
              .units();
    }
    BigInteger fee =
        lock.amount()
            .units()
            .multiply(gross.subtract(hop.amount().units()))
            .divide(gross.max(BigInteger.ONE));
    return draft.worth.inGas(lock.asset(), Amount.clamped(fee));
  }
}
