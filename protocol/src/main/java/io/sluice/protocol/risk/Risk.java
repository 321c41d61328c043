package io.sluice.protocol.risk;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;

/** Something that has one total for the whole node. */
public sealed interface Risk {
  /** The gas that open duties on a ledger may need. */
  record GasSetAside(LedgerId ledger) implements Risk {}

  /** Incoming locks whose forward was paid ahead of them, on the same ledger. */
  record Fronted(Asset asset) implements Risk {}

  /** What is locked or paid in this asset against locks on other ledgers, and not yet collected. */
  record AcrossLedgers(Asset asset) implements Risk {}

  /** Locks worth revealing that we rely on one party to settle, and those that it never did. */
  record Unsecured(Asset asset, Address party) implements Risk {}
}
