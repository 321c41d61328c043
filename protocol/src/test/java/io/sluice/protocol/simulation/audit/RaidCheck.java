package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Checks that the cheaters together gain nothing, and make others burn little gas. */
final class RaidCheck {
  private final Observations run;
  private final Findings findings;
  private final BalanceCheck balances;
  private final FrontingCheck fronting;
  private final GasBills gasBills = new GasBills();
  private final Set<LateReveal> lateReveals = new LinkedHashSet<>();

  private record LateReveal(Address hub, LockHash hash) {}

  RaidCheck(Observations run, Findings findings, BalanceCheck balances, FrontingCheck fronting) {
    this.run = run;
    this.findings = findings;
    this.balances = balances;
    this.fronting = fronting;
  }

  void revealedLate(Address hub, LockHash hash) {
    lateReveals.add(new LateReveal(hub, hash));
  }

  void paidForReveal(Address node, List<LockHash> hashes, long gas) {
    if (run.cheaters.contains(node)) {
      gasBills.paidByGroup(gas);
    } else if (hashes.stream()
        .flatMap(run.offers::with)
        .anyMatch(offered -> run.cheaters.contains(offered.from()))) {
      gasBills.revealed(node, gas);
    }
  }

  void paidInChannel(Address node, Address counterparty, long gas, long payoutInGas) {
    if (run.cheaters.contains(node)) {
      gasBills.paidByGroup(gas);
    } else if (run.cheaters.contains(counterparty)) {
      gasBills.left(node, gas, payoutInGas);
    }
  }

  /** The coin and the token are worth the same. */
  void check() {
    BigInteger loot = balances.gainOfAll(run.cheaters::contains).add(balances.excusedInAll());
    if (loot.signum() > 0) {
      findings.add("the cheaters together gained " + loot);
    }
    for (Address node : gasBills.nodes()) {
      long fees = balances.gainOfAll(node::equals).max(BigInteger.ZERO).longValueExact();
      gasBills
          .faultOf(node, fees * Auditor.GAS_PER_UNIT)
          .ifPresent(fault -> findings.blame(node, fault));
    }
    for (LateReveal reveal : lateReveals) {
      if (!fronting.hasPaidOn(reveal.hub(), reveal.hash())) {
        findings.blame(reveal.hub(), "revealed too late for the next hop, which it never paid");
      }
    }
  }
}
