package io.sluice.it.bench;

import java.util.Locale;

/** A load: so many payer and payee pairs, each with so many payments in flight. */
enum Scenario {
  HOT(16, 256),
  FAILOVER(16, 1);

  final int pairs;
  final int inFlight;

  Scenario(int pairs, int inFlight) {
    this.pairs = pairs;
    this.inFlight = inFlight;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
