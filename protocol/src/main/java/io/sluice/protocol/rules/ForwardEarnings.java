package io.sluice.protocol.rules;

import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** Sums the forwards that are paid within one decision, so that a batch makes one report. */
final class ForwardEarnings {
  private final Map<Map.Entry<Address, Asset>, Report.Forwarded> byAssets = new LinkedHashMap<>();

  void add(Lock incoming, Hop hop) {
    byAssets.merge(
        Map.entry(incoming.asset(), hop.asset()),
        new Report.Forwarded(incoming.asset(), incoming.amount(), hop.asset(), hop.amount(), 1),
        (sum, one) ->
            new Report.Forwarded(
                sum.asset(),
                plus(sum.received(), one.received()),
                sum.forwardedAsset(),
                plus(sum.forwarded(), one.forwarded()),
                sum.count() + 1));
  }

  Collection<Report.Forwarded> reports() {
    return byAssets.values();
  }

  private static Amount plus(Amount first, Amount second) {
    return Amount.clamped(first.units().add(second.units()));
  }
}
