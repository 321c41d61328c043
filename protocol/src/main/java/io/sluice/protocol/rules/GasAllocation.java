package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.risk.Duty;
import io.sluice.protocol.risk.Risk;
import java.math.BigInteger;

/** Shares the node's gas among the duties of all its channels. */
final class GasAllocation {
  private GasAllocation() {}

  /**
   * Sets a reveal's gas aside. Only half of what is above the reserve can go that way, so that
   * neither a stranger's locks nor a rise in the price leave the node without gas.
   */
  static boolean setAsideReveal(Draft draft) {
    Gas gas = draft.chain().gas();
    return gas.enough()
        && draft.reserve(
            new Risk.GasSetAside(draft.ledger()),
            BigInteger.valueOf(gas.use().reveal(1)),
            BigInteger.valueOf((gas.affordable() - gas.use().reserve()) / 2));
  }

  /** Whether spending this much leaves enough for the duties that protect more. */
  static boolean affords(Draft draft, long gas, long worth) {
    long left = draft.chain().gas().affordable() - gas;
    long setAside = draft.node.risks().total(new Risk.GasSetAside(draft.ledger())).longValue();
    return (worth != Duty.OPTIONAL && left >= setAside) || left >= gasAhead(draft, worth);
  }

  /**
   * Whether a call may be submitted: the node {@link #affords} it, or no duty protects more, so
   * that it is the first in line for gas.
   */
  static boolean isInTurn(Draft draft, long gas, long worth) {
    return affords(draft, gas, worth) || gasAhead(draft, worth) == 0;
  }

  /** Submits a call that has no deadline, unless a duty needs the gas. */
  static void submitInTurn(Draft draft, long gas, Submission call) {
    if (isInTurn(draft, gas, Duty.CAN_WAIT)) {
      draft.submit(call);
    }
  }

  private static long gasAhead(Draft draft, long worth) {
    return draft.node.risks().gasAhead(draft.state().id(), draft.ledger(), worth);
  }
}
