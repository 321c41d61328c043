package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.List;
import java.util.Objects;

/**
 * Bounds the gas that one payer can make a hub spend on reveals: a few times what its deposit cost,
 * and then only what it has paid the hub since. A fee counts once it is earned, as a lock may yet
 * be paid back.
 */
final class RevealAllowance {
  static final int MOST_SECRETS = 8;

  private final Draft draft;

  /** The forwards that the hub stands ready to reveal for, or -1 until they are counted. */
  private int taken = -1;

  RevealAllowance(Draft draft) {
    this.draft = draft;
  }

  /** Whether the gas that the payer still owes leaves room for one more reveal. */
  boolean isLeft() {
    return draft.incoming().revealDebt() + gasOf(1) <= most();
  }

  /**
   * Reserves room for one more secret in the one transaction that would reveal all of the payer's
   * unpaid forwards. False if the allowance does not cover it.
   */
  boolean take() {
    if (taken < 0) {
      taken =
          (int)
              draft.incoming().locks().values().stream()
                  .filter(other -> other.needsReveal() && other.nextHop() != null)
                  .count();
    }

    if (draft.incoming().revealDebt() + gasOf(taken + 1L) > most()) {
      return false;
    }
    taken++;
    return true;
  }

  void charge(List<Claim> revealed) {
    long forwards =
        revealed.stream()
            .map(claim -> draft.incoming().get(claim.lock().id()))
            .filter(incoming -> incoming.nextHop() != null)
            .count();
    if (forwards > 0) {
      draft.store(
          new ChannelEvent.RevealDebtChanged(draft.incoming().revealDebt() + gasOf(forwards)));
    }
  }

  void credit(IncomingLock paid) {
    if (draft.incoming().revealDebt() > 0) {
      repay(feeInGas(paid));
    }
  }

  void credit(Operation.Pay direct) {
    if (draft.incoming().revealDebt() > 0) {
      repay(draft.worth.inGas(direct.asset(), direct.amount()));
    }
  }

  private long most() {
    return gasOf(MOST_SECRETS);
  }

  private long gasOf(long secrets) {
    return draft.worth.use().reveal(secrets);
  }

  private void repay(long gas) {
    if (gas > 0) {
      draft.store(
          new ChannelEvent.RevealDebtChanged(Math.max(0, draft.incoming().revealDebt() - gas)));
    }
  }

  long feeInGas(IncomingLock forward) {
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
