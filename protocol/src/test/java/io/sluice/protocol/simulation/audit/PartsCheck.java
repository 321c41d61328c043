package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks that a payee gives out a secret only for parts of one payment that cover the invoice, and
 * calls it paid only once they all are.
 */
final class PartsCheck {
  /** At any price of gas, the first is dust in either asset, and the second is not. */
  private static final Amount SURELY_DUST = Amount.of(4);

  private static final Amount SURELY_NOT_DUST = Amount.of(100);

  private final Observations run;
  private final Findings findings;
  private final Map<LockHash, List<Offers.Offered>> coSigned = new HashMap<>();
  private final Set<Offers.Offered> refused = new HashSet<>();
  private final List<Taken> taken = new ArrayList<>();

  /** An invoice's amount, and the parts that could count when its secret was given. */
  private record Taken(Address payee, Amount amount, List<Offers.Offered> parts) {}

  PartsCheck(Observations run, Findings findings) {
    this.run = run;
    this.findings = findings;
  }

  void coSigned(Offers.Offered offered) {
    if (offered.isLast() && !offered.meta().isEmpty()) {
      coSigned.computeIfAbsent(offered.lock().hash(), hash -> new ArrayList<>()).add(offered);
    }
  }

  void refused(Offers.Offered offered) {
    refused.add(offered);
  }

  void taken(Address payee, LockHash hash, Amount amount, Instant mustOutlast) {
    List<Offers.Offered> parts =
        coSigned.getOrDefault(hash, List.of()).stream()
            .filter(part -> part.to().party().equals(payee) && !refused.contains(part))
            .filter(part -> part.lock().expiry().isAfter(mustOutlast))
            .filter(
                part ->
                    part.lock().amount().exceeds(SURELY_DUST) || SURELY_NOT_DUST.exceeds(amount))
            .toList();
    if (covers(parts.stream(), amount)) {
      taken.add(new Taken(payee, amount, parts));
    } else {
      findings.blame(payee, "gave out a secret for parts that do not cover the invoice");
    }
  }

  void showsPaid(Address payee, LockHash hash, Amount amount) {
    if (!covers(
        coSigned.getOrDefault(hash, List.of()).stream().filter(run.earned::contains), amount)) {
      findings.blame(payee, "shows an invoice as paid before all its parts are");
    }
  }

  /** A payee that has lost data may have forgotten that the secret is out. */
  void check() {
    for (Taken invoice : taken) {
      if (!run.restored.contains(invoice.payee())
          && !covers(
              invoice.parts().stream().filter(part -> !refused.contains(part)), invoice.amount())) {
        findings.blame(invoice.payee(), "gave up a part whose secret is out");
      }
    }
  }

  private static boolean covers(Stream<Offers.Offered> parts, Amount amount) {
    return parts
        .collect(Collectors.toMap(Offers.Offered::meta, part -> part.lock().amount(), Amount::plus))
        .values()
        .stream()
        .anyMatch(sum -> !amount.exceeds(sum));
  }
}
