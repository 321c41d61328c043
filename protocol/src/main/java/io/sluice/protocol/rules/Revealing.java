package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.chain.RevealSteps;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Secures the incoming locks that stay unpaid, by putting their secrets on chain. */
final class Revealing {
  private Revealing() {}

  static void onTick(Draft draft) {
    Set<Claim> claims = new LinkedHashSet<>(draft.incoming().claims());
    List<List<Claim>> batches = new ArrayList<>();
    for (List<Claim> batch : draft.scratch.reveals) {
      if (batch.stream()
          .anyMatch(
              claim -> claims.contains(claim) && draft.now().isBefore(claim.lock().expiry()))) {
        batches.add(batch);
      }
    }
    batches.forEach(batch -> batch.forEach(claims::remove));
    boolean disputed = draft.state().isLeftToChain();
    List<Claim> due =
        RevealSteps.due(
            claims,
            draft.chain(),
            draft.node.timing(),
            disputed,
            asset -> draft.node.rulesOf(asset).revealCost());
    if (!due.isEmpty()) {
      batches.add(due);
    }
    draft.scratch.reveals = List.copyOf(batches);
    batches.forEach(batch -> draft.submit(RevealSteps.submission(batch)));
  }
}
