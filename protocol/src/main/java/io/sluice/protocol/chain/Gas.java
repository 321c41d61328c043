package io.sluice.protocol.chain;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;

/**
 * A node's gas on one chain, at today's price.
 *
 * @param revealPrice what a transaction that reveals one secret costs, in wei
 * @param affordable how much gas the account can still buy, beside the transactions that are sent
 * @param enough whether that covers the reserve and all that is set aside for open duties
 */
public record Gas(GasUse use, Amount revealPrice, long affordable, boolean enough) {
  public static final Gas NONE = new Gas(GasUse.UNKNOWN, Amount.ZERO, 0, false);

  /** What some gas costs today, in wei. */
  public Amount priceOf(long gas) {
    return Amount.clamped(
        revealPrice
            .units()
            .multiply(BigInteger.valueOf(gas))
            .divide(BigInteger.valueOf(use.reveal(1))));
  }
}
