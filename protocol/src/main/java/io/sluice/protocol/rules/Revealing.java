package io.sluice.protocol.rules;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.chain.RevealSteps;
import io.sluice.protocol.risk.Duty;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Secures unpaid incoming locks, by putting their secrets on chain. A lock that we count as paid
 * must be revealed. Any other is revealed only with spare gas, to help its payment through.
 */
final class Revealing {
  private Revealing() {}

  static void onTick(Draft draft) {
    RevealSteps before = draft.scratch.reveals;
    RevealSteps after =
        before.next(
            claims(draft),
            draft.chain(),
            draft.node.timing(),
            claim -> draft.state().isLeftToChain() || isInGapBetweenChains(draft, claim),
            candidates -> choose(draft, candidates));
    after.underWay().stream()
        .filter(batch -> !before.underWay().contains(batch))
        .forEach(draft.allowance::charge);
    draft.scratch.reveals = after;
    after.submissions().forEach(draft::submit);
  }

  /**
   * The deadline for revealing a lock that is not fronted: the outgoing lock's expiry. A later
   * reveal would pay us for a lock that the payee cannot enforce.
   */
  static Instant deadlineIfNotFronted(IncomingLock incoming) {
    Hop hop = incoming.nextHop();
    return hop == null ? incoming.lock().expiry() : hop.expiry();
  }

  private static List<Claim> claims(Draft draft) {
    // The amount was worth its gas when we came to count on it. Only today's price may have risen.
    List<Claim> claims = new ArrayList<>(draft.incoming().claims());
    claims.removeIf(
        claim -> !claim.paysForItsSecret(draft.worth.rulesOf(claim.lock().asset()).revealCost()));
    for (IncomingLock incoming : draft.incoming().locks().values()) {
      if (incoming.handling() instanceof Handling.Asked asked
          && !draft.worth.isDust(incoming.lock())) {
        claims.add(new Claim(incoming.lock(), asked.secret(), deadlineIfNotFronted(incoming)));
      }
    }
    return claims;
  }

  private static List<Claim> choose(Draft draft, List<Claim> candidates) {
    List<Claim> inOrder = new ArrayList<>(candidates);
    inOrder.sort(
        Comparator.comparing((Claim claim) -> lockOf(draft, claim).needsReveal())
            .thenComparingLong(claim -> draft.worth.inGas(claim.lock()))
            .reversed());
    List<Claim> chosen = new ArrayList<>();
    long gas = 0;
    for (Claim claim : inOrder) {
      long withIt =
          gas
              + (chosen.size() % RevealSteps.MAX_BATCH == 0
                  ? draft.worth.use().reveal(1)
                  : draft.worth.use().perSecret());
      if (lockOf(draft, claim).needsReveal()
          ? getsGas(draft, claim, withIt, chosen.isEmpty())
          : getsSpareGas(draft, claim, withIt)) {
        chosen.add(claim);
        gas = withIt;
      }
    }
    return chosen;
  }

  private static boolean getsGas(Draft draft, Claim duty, long gas, boolean first) {
    long worth = draft.worth.inGas(duty.lock());
    return first
        ? GasAllocation.isInTurn(draft, gas, worth)
        : GasAllocation.affords(draft, gas, worth);
  }

  private static boolean getsSpareGas(Draft draft, Claim claim, long gas) {
    IncomingLock incoming = lockOf(draft, claim);
    if (draft.node.revealed().apply(claim.lock().hash()).isPresent()) {
      return false;
    }
    if (incoming.nextHop() == null) {
      return GasAllocation.affords(draft, gas, Duty.OPTIONAL);
    }
    // Strangers can cause reveals of forwards, so those must leave the reserve whole even if the
    // price doubles.
    return GasAllocation.affords(draft, gas + 2 * draft.worth.use().reserve(), Duty.OPTIONAL)
        && draft.now().plus(draft.node.timing().inclusion()).isBefore(claim.deadline())
        && draft.allowance.take();
  }

  /**
   * Whether the outgoing lock, on another chain, has expired. The time until the incoming lock
   * expires is meant to outlast a halt of this chain, so the secret is revealed at once.
   */
  private static boolean isInGapBetweenChains(Draft draft, Claim claim) {
    IncomingLock incoming = lockOf(draft, claim);
    return Fronting.crossesLedgers(draft.ledger(), incoming)
        && !draft.now().isBefore(incoming.note().route().get(0).expiry());
  }

  private static IncomingLock lockOf(Draft draft, Claim claim) {
    return draft.incoming().get(claim.lock().id());
  }
}
