package io.sluice.protocol.rules;

import io.sluice.protocol.chain.RevealSteps;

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
            draft.state().isLeftToChain(),
            asset -> draft.node.rulesOf(asset).revealCost());
    draft.scratch.reveals.forEach(batch -> draft.submit(RevealSteps.submission(batch)));
  }
}
