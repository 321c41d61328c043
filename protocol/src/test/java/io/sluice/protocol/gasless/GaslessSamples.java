package io.sluice.protocol.gasless;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;

/** A token of 6 decimals, on a chain where the coin is worth 3,000 of it. */
final class GaslessSamples {
  static final Address TOKEN = new Address(7, 7, 7);
  static final Denomination USDC = new Denomination("USDC", 6);

  /** Pays for 333,333 gas at 0.03 gwei. */
  static final long FEE = 30_000;

  private static final GasUse USE =
      new GasUse(
          25_000, 25_000, 180_000, 100_000, 100_000, 110_000, 3_000, 150_000, 60_000, 21_000);

  private GaslessSamples() {}

  static HubPrices prices(long hundredthsOfAGwei) {
    return new HubPrices(
        new AssetRules(false, Amount.ZERO, null, Amount.of(1_000_000), Amount.of(3_000_000_000L)),
        new Gas(USE, Amount.of(USE.reveal(1) * hundredthsOfAGwei * 10_000_000), 0, true),
        false);
  }
}
