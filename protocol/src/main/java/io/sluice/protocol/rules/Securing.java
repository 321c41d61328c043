package io.sluice.protocol.rules;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.util.Optional;
import java.util.function.BiPredicate;

/** Whether a payee may count a lock as paid before it is settled. */
public final class Securing {
  private Securing() {}

  /** Whether a lock to us as payee has had a secret that we do not enforce. */
  static boolean restsOnTrust(IncomingLock incoming) {
    return incoming.secret() != null && !(incoming.handling() instanceof Handling.Claimed);
  }

  /** A lock counts at once only if its reveal is worth the gas, and that gas is at hand. */
  static Handling handlingOf(Draft draft, Lock lock, Secret secret) {
    boolean secured =
        !draft.worth.isDust(lock) && (draft.node.guarded() || GasAllocation.setAsideReveal(draft));
    return secured ? new Handling.Claimed(secret, false) : new Handling.Asked(secret);
  }

  /**
   * A payee with no gas and no watchtower must trust the counterparty to settle. This limits how
   * much that party can collect from payers on our secrets and then keep. What it has kept before,
   * in any channel, counts too.
   */
  static Optional<Failure> faultOfTrust(Draft draft, Lock lock) {
    return faultOfTrust(
        draft, lock, (risk, limit) -> draft.reserve(risk, lock.amount().units(), limit));
  }

  /** The same for a lock that has just arrived. It takes up no room until it gets its secret. */
  static Optional<Failure> faultOfRoom(Draft draft, Lock lock) {
    return faultOfTrust(
        draft,
        lock,
        (risk, limit) ->
            draft.node.risks().total(risk).add(lock.amount().units()).compareTo(limit) <= 0);
  }

  public static Failure beyondTrust(Quantity limit) {
    return Reason.NO_GAS.because(
        "with no gas and no watchtower, the payee takes locks of at most "
            + limit
            + " at a time, less those that were left unpaid");
  }

  private static Optional<Failure> faultOfTrust(
      Draft draft, Lock lock, BiPredicate<Risk, BigInteger> fits) {
    if (draft.chain().hasGas() || draft.node.guarded() || draft.worth.isDust(lock)) {
      return Optional.empty();
    }
    Amount limit = draft.node.unsecuredLimit().apply(lock.asset());
    Risk risk =
        new Risk.Unsecured(new Asset(draft.ledger(), lock.asset()), draft.state().counterparty());
    return fits.test(risk, limit.units())
        ? Optional.empty()
        : Optional.of(beyondTrust(draft.quantity(lock.asset(), limit)));
  }

  static void rememberDefault(Draft draft, IncomingLock unpaid) {
    if (unpaid.secret() != null && !draft.worth.isDust(unpaid.lock())) {
      draft.store(new ChannelEvent.ClaimLost(unpaid.lock().asset(), unpaid.lock().amount()));
    }
  }
}
