package io.sluice.protocol.gasless;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;

/**
 * What a hub takes today to send a peer's transactions in one asset.
 *
 * @param anyDepositFee whether the operator pays for deposits that their fee does not cover
 */
public record HubPrices(AssetRules rules, Gas gas, boolean anyDepositFee) {
  /**
   * The dearest deposit creates the address and the channel, and moves the token three times. That
   * is about three withdrawals, whatever a chain charges for new storage.
   */
  private static final int WITHDRAWALS_IN_A_DEPOSIT = 3;

  /** The fee that the hub names leaves room for gas to rise. */
  private static final int WITHDRAWALS_IN_THE_FEE = 5;

  /** A deposit that fails pays no fee, so a high one must not buy any amount of gas. */
  private static final int MOST_WITHDRAWALS_IN_A_DEPOSIT = 10;

  /** The same at another price of gas. */
  public HubPrices at(BigInteger weiPerGas) {
    Amount revealPrice =
        Amount.clamped(weiPerGas.multiply(BigInteger.valueOf(gas.use().reveal(1))));
    return new HubPrices(
        rules, new Gas(gas.use(), revealPrice, gas.affordable(), gas.enough()), anyDepositFee);
  }

  /** The fee that the hub names, or empty if it does not do that in this asset. */
  public Optional<Amount> feeFor(GaslessMessage.Service service) {
    return service == GaslessMessage.Service.DEPOSIT
        ? depositCost(WITHDRAWALS_IN_THE_FEE * gas.use().withdrawal()).map(PeerFees::roundedUp)
        : Optional.of(rules.askedWithdrawalFee(gas)).filter(fee -> !fee.equals(Amount.MAX));
  }

  /** Whether the hub takes on an address or an authorisation, whose gas it has yet to measure. */
  public boolean accepts(Amount fee) {
    return covers(fee, WITHDRAWALS_IN_A_DEPOSIT * gas.use().withdrawal());
  }

  /** Whether a deposit's fee pays for this much gas. */
  public boolean covers(Amount fee, long gasNeeded) {
    return gasNeeded <= MOST_WITHDRAWALS_IN_A_DEPOSIT * gas.use().withdrawal()
        && depositCost(gasNeeded).filter(cost -> !cost.exceeds(fee)).isPresent();
  }

  /** Only a coin price says what today's gas costs: a reveal cost stays as it was set. */
  private Optional<Amount> depositCost(long gasNeeded) {
    if (rules.isCoin() || (rules.coinPrice().isZero() && !anyDepositFee)) {
      return Optional.empty();
    }
    return anyDepositFee ? Optional.of(Amount.ZERO) : rules.costOf(gasNeeded, gas);
  }
}
