package io.sluice.protocol.relay;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Whether an incoming lock pays for the hop that it asks for. */
public final class HopCheck {
  private HopCheck() {}

  /** Empty if the lock meets any of the terms. Otherwise its fault by the first of them. */
  public static Optional<Failure> fault(
      LedgerId ledger, Lock incoming, Hop hop, List<HopTerms> honoured, Timing timing) {
    Asset from = new Asset(ledger, incoming.asset());
    Optional<Failure> fault = fault(from, incoming, hop, honoured.get(0), timing);
    return fault.isPresent()
            && honoured.stream()
                .anyMatch(terms -> fault(from, incoming, hop, terms, timing).isEmpty())
        ? Optional.empty()
        : fault;
  }

  private static Optional<Failure> fault(
      Asset from, Lock incoming, Hop hop, HopTerms terms, Timing timing) {
    boolean exchange = !hop.asset().equals(from);
    if (exchange != (terms.rate() != null)) {
      return Optional.of(Reason.NO_ROUTE.because("the hub does not exchange these assets"));
    }
    Optional<Amount> needed = terms.price(hop.amount());
    if (needed.isEmpty() || hop.amount().isZero()) {
      return Optional.of(
          Reason.INVALID_AMOUNT.because("the amount to forward is zero or too large"));
    }
    if (needed.get().exceeds(incoming.amount())) {
      return Optional.of(
          Reason.FEE_TOO_LOW.because(
              "forwarding "
                  + Quantity.of(hop.asset(), hop.amount())
                  + " takes a lock of "
                  + Quantity.of(from, needed.get())));
    }
    Duration gap = terms.gap().compareTo(timing.hopGap()) > 0 ? terms.gap() : timing.hopGap();
    if (hop.expiry().plus(gap).isAfter(incoming.expiry())) {
      return Optional.of(
          Reason.EXPIRY_TOO_SOON.because(
              "the hub needs " + gap.toSeconds() + " seconds between the two expiries"));
    }
    // A dead outgoing lock may be kept until the incoming one has expired too.
    if (incoming.expiry().isAfter(hop.expiry().plus(gap).plus(terms.longestLock()))) {
      return Optional.of(
          Reason.EXPIRY_TOO_FAR.because(
              "the two expiries are further apart than the hub locks funds for"));
    }
    return Optional.empty();
  }
}
