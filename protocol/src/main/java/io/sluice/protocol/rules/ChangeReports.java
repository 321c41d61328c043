package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Amount;

/** Reports what a decision changed that the node's user must hear of, whichever rule did it. */
final class ChangeReports {
  private ChangeReports() {}

  static void onObserved(Draft draft, OnChain before, ChainEvent event) {
    if (event instanceof ChainEvent.Deposited deposit) {
      Amount added = deposit.total().minus(before.deposited(deposit.party(), deposit.asset()));
      draft.report(new Report.Deposited(deposit.party(), deposit.asset(), added));
    } else if (event instanceof ChainEvent.Withdrawn taken
        && !taken.party().equals(draft.state().self())) {
      Amount added = taken.total().minus(before.withdrawn(taken.party(), taken.asset()));
      draft.report(new Report.TheyWithdrew(taken.asset(), added, taken.transaction()));
    } else if (event instanceof ChainEvent.PaidOut paid) {
      boolean alice = draft.state().params().isAlice(draft.state().self());
      draft.report(
          new Report.PaidOut(
              paid.asset(), alice ? paid.toAlice() : paid.toBob(), paid.transaction()));
    }
  }

  static void onDecided(Draft draft, ChannelStatus before) {
    ChannelStatus after = draft.state().status();
    if (after != before) {
      draft.report(new Report.StatusChanged(before, after));
    }
  }
}
