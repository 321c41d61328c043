package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.simulation.ledger.GasTable;
import io.sluice.protocol.value.Amount;

/** The coin that a node pays for its transactions with. */
public final class GasAccount {
  private static final long AMPLE_GAS = 200_000_000;

  private final World world;
  private final Node node;

  /** In gas, times the price of a reveal. */
  private long funds = AMPLE_GAS * Settings.REVEAL_COST;

  private boolean blocked;

  GasAccount(World world, Node node) {
    this.world = world;
    this.node = node;
  }

  /** Leaves the account with this much gas at today's price. */
  public void holdOnly(long gas) {
    funds = gas * world.chain.revealPrice;
  }

  public void refill() {
    holdOnly(AMPLE_GAS);
  }

  /** While it is blocked, the account is as good as empty. */
  public void block(boolean empty) {
    blocked = empty;
  }

  Gas view() {
    long affordable = blocked ? 0 : funds / world.chain.revealPrice;
    long setAside = node.risks().total(new Risk.GasSetAside(Settings.LEDGER)).longValueExact();
    return new Gas(
        GasTable.USE,
        Amount.of(world.chain.revealPrice),
        affordable,
        affordable >= GasTable.USE.reserve() + setAside);
  }

  /**
   * Sends a call, if there is the gas. One that would revert is never sent, and so costs nothing.
   */
  boolean send(LedgerCall call, Runnable onRevert) {
    long cost = GasTable.of(call) * world.chain.revealPrice;
    if (blocked || cost > funds) {
      world.pathCounts.count(RarePath.CALL_WAITS_FOR_GAS);
      return false;
    }
    funds -= cost;
    world.chain.mineInTime(
        node,
        call,
        () -> {
          funds += cost;
          onRevert.run();
        });
    return true;
  }
}
