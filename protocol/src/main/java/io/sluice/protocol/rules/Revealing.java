package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.chain.RevealSteps;
import io.sluice.protocol.route.Hop;
import java.util.List;

/** Secures the incoming locks that stay unpaid, by putting their secrets on chain. */
final class Revealing {
  private Revealing() {}

  static void onTick(Draft draft) {
    draft.scratch.reveals =
        RevealSteps.batches(
            draft.scratch.reveals,
            draft.incoming().claims(),
            draft.chain(),
            draft.node.timing(),
            claim -> draft.state().isLeftToChain() || isInGapBetweenChains(draft, claim),
            asset -> draft.node.rulesOf(asset).revealCost());
    draft.scratch.reveals.forEach(batch -> draft.submit(RevealSteps.submission(batch)));
  }

  /** That gap is there to outlast a halt of this chain, so none of it is spent waiting. */
  private static boolean isInGapBetweenChains(Draft draft, Claim claim) {
    List<Hop> route = draft.incoming().get(claim.lock().id()).note().route();
    return !route.isEmpty()
        && !route.get(0).asset().ledger().equals(draft.state().params().ledger())
        && !draft.now().isBefore(route.get(0).expiry());
  }
}
