package io.sluice.protocol.simulation.ledger;

import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.ledger.Half;

/** The gas of each call, from the contract's measured figures. */
public final class GasTable {
  /** What the nodes are told: the figures below, rounded up. */
  public static final GasUse USE =
      new GasUse(
          27_000, 26_000, 177_000, 102_000, 102_000, 114_000, 3_300, 150_000, 65_000, 21_000);

  private GasTable() {}

  public static long of(LedgerCall call) {
    if (call instanceof LedgerCall.Deposit deposit) {
      return deposit.asset().isZero() ? 83_762 : 101_580;
    }
    if (call instanceof LedgerCall.RevealSecrets reveal) {
      return 26_758 + 26_039L * reveal.secrets().size();
    }
    if (call instanceof LedgerCall.Withdraw withdraw) {
      return 113_614 + 3_200L * withdraw.half().half().locks().size();
    }
    if (call instanceof LedgerCall.Dispute dispute) {
      return 176_776 + 3_200L * locksOf(dispute.aliceHalf().half(), dispute.bobHalf().half());
    }
    return call instanceof LedgerCall.Settle settle
        ? 94_008 + 2_000L * locksOf(settle.aliceHalf(), settle.bobHalf())
        : 101_782;
  }

  private static int locksOf(Half alice, Half bob) {
    return alice.locks().size() + bob.locks().size();
  }
}
