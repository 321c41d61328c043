package io.sluice.protocol.relay;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.util.Optional;

/** Whether an incoming lock pays for the hop that it asks for. */
public final class HopCheck {
  private HopCheck() {}

  public static Optional<Failure> fault(
      LedgerId ledger, Lock incoming, Hop hop, FeeTerms fee, Timing timing) {
    if (!hop.asset().equals(new Asset(ledger, incoming.asset()))) {
      return Optional.of(
          Reason.NO_ROUTE.because("the hub does not exchange between assets or chains"));
    }
    Optional<Amount> needed = fee.gross(hop.amount());
    if (needed.isEmpty() || hop.amount().isZero()) {
      return Optional.of(
          Reason.INVALID_AMOUNT.because("the amount to forward is zero or too large"));
    }
    if (needed.get().exceeds(incoming.amount())) {
      return Optional.of(
          Reason.FEE_TOO_LOW.because(
              "forwarding " + hop.amount() + " takes a lock of " + needed.get()));
    }
    if (hop.expiry().plus(timing.hopGap()).isAfter(incoming.expiry())) {
      return Optional.of(
          Reason.EXPIRY_TOO_SOON.because(
              "the hub needs "
                  + timing.hopGap().toSeconds()
                  + " seconds between the two expiries"));
    }
    return Optional.empty();
  }
}
