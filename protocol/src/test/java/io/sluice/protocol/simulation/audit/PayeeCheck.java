package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks that a payee is paid once for an invoice, and gives few secrets away unpaid. */
final class PayeeCheck {
  private final Observations run;
  private final Findings findings;
  private final Set<Offers.Offered> secretGiven = new LinkedHashSet<>();
  private final Set<List<Object>> cancelled = new HashSet<>();
  private final Map<Holding, BigInteger> trustLimits = new LinkedHashMap<>();

  PayeeCheck(Observations run, Findings findings) {
    this.run = run;
    this.findings = findings;
  }

  void mayTrust(Address payee, Address asset, Amount limit) {
    trustLimits.put(new Holding(payee, asset), limit.units());
  }

  void cancelled(Address payee, LockHash hash) {
    cancelled.add(List.of(payee, hash));
  }

  void gaveSecret(Offers.Offered offered) {
    secretGiven.add(offered);
  }

  /** A lock pays once its secret is on chain, whatever the payee says. Those are not counted. */
  void checkInvoices() {
    Map<LockHash, Object> paidBy = new HashMap<>();
    for (Offers.Offered offered : secretGiven) {
      Address payee = offered.to().party();
      LockHash hash = offered.lock().hash();
      if (offered.paysInvoice()
          && cancelled.contains(List.of(payee, hash))
          && !run.restored.contains(payee)) {
        findings.blame(payee, "gave out the secret of an invoice that it has cancelled");
      }
      // The parts of one payment have the same metadata.
      Object payment = offered.meta().isEmpty() ? offered : offered.meta();
      if (offered.paysInvoice()
          && !paidBy.computeIfAbsent(hash, first -> payment).equals(payment)
          && !run.onChain.contains(hash)) {
        findings.blame(payee, "took two payments for one invoice");
      }
    }
  }

  void checkTrust() {
    trustLimits.forEach(
        (holding, limit) -> {
          BigInteger unpaid =
              secretGiven.stream()
                  .filter(
                      offered ->
                          holding.equals(new Holding(offered.to().party(), offered.lock().asset()))
                              && !run.earned.contains(offered))
                  .map(offered -> offered.lock().amount().units())
                  .reduce(BigInteger.ZERO, BigInteger::add);
          if (unpaid.compareTo(limit) > 0) {
            findings.blame(
                holding.party(), "gave out secrets for " + unpaid + " that it was never paid");
          }
        });
  }
}
