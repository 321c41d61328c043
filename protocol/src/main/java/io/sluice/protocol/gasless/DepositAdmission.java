package io.sluice.protocol.gasless;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Which requests for a deposit a hub takes on. */
public final class DepositAdmission {
  /** Each fee has its own address, so without this one channel could have any number. */
  public static final int MAX_ADDRESSES_IN_A_CHANNEL = 16;

  /** The hub remembers an authorisation until it expires. */
  private static final Duration LONGEST_VALIDITY = Duration.ofDays(1);

  private DepositAdmission() {}

  /** How long a peer's authorisation lasts: time to wait for an earlier one, and to be mined. */
  public static Duration validity(Timing timing) {
    Duration wanted =
        Collections.max(
            List.of(timing.minDisputeTimeout().multipliedBy(2), Duration.ofMinutes(10)));
    return Collections.min(List.of(wanted, LONGEST_VALIDITY.dividedBy(2)));
  }

  public static Optional<Failure> faultOfFee(HubPrices prices, Amount fee, Denomination unit) {
    if (prices.accepts(fee)) {
      return Optional.empty();
    }
    return Optional.of(
        prices
            .feeFor(GaslessMessage.Service.DEPOSIT)
            .map(
                asked ->
                    Reason.FEE_TOO_LOW.because(
                        "the hub submits a deposit for a fee of " + unit.format(asked.units())))
            .orElseGet(() -> notOffered(GaslessMessage.Service.DEPOSIT, unit)));
  }

  public static Failure notOffered(GaslessMessage.Service service, Denomination unit) {
    return Reason.NO_GAS.because(
        "the hub submits no %s in %s"
            .formatted(service.name().toLowerCase(Locale.ROOT), unit.symbol()));
  }

  /**
   * Why an authorisation could never become a deposit.
   *
   * @param minedBy the time by which a transaction that is sent now will have been mined
   */
  public static Optional<Failure> faultOf(
      Authorization signed, DepositTerms terms, Address to, Domain token, Instant minedBy) {
    if (!signed.value().exceeds(terms.fee())) {
      return Optional.of(Reason.INVALID_AMOUNT.because("the fee would leave nothing to deposit"));
    }
    if (!signed.validBefore().isAfter(minedBy)) {
      return Optional.of(Reason.EXPIRY_TOO_SOON.because("the authorisation expires too soon"));
    }
    if (signed.validBefore().isAfter(minedBy.plus(LONGEST_VALIDITY))) {
      return Optional.of(Reason.EXPIRY_TOO_FAR.because("the authorisation lasts over a day"));
    }
    boolean ownWallet = signed.from().equals(terms.party()) || signed.from().equals(terms.payout());
    return ownWallet && signed.isSignedFor(token, to)
        ? Optional.empty()
        : Optional.of(
            Reason.BAD_SIGNATURE.because(
                "the authorisation is not signed by the party's wallet for its deposit address"));
  }
}
