package io.sluice.protocol.gasless;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which of a hub's fees a peer pays. */
public final class PeerFees {
  /** With no limit from the user, a fee may be this share of what it moves. */
  public static final int DEFAULT_LIMIT_PERCENT = 5;

  private static final MathContext TWO_DIGITS_UP = new MathContext(2, RoundingMode.CEILING);

  private PeerFees() {}

  /** Why the peer does not pay this fee to move this amount. */
  public static Optional<Failure> faultOf(
      Amount fee, Amount moved, @Nullable Amount limit, Denomination unit) {
    String asked = "the hub asks a fee of " + unit.format(fee.units());
    if (limit != null) {
      return fee.exceeds(limit)
          ? Optional.of(
              Reason.FEE_TOO_HIGH.because(asked + ", more than " + unit.format(limit.units())))
          : Optional.empty();
    }
    return !isSmall(fee, moved)
        ? Optional.of(
            Reason.FEE_TOO_HIGH.because(
                "%s, more than %d%% of %s: allow it with a fee of your own, or send the node gas"
                    .formatted(asked, DEFAULT_LIMIT_PERCENT, unit.format(moved.units()))))
        : Optional.empty();
  }

  /**
   * What a closing fee is measured by. The deposits count too, since a user who has spent or
   * withdrawn most of them must still get the rest.
   */
  public static Amount movedByClose(ChannelState channel, Address asset) {
    return Collections.max(
        List.of(channel.available(asset), channel.onChain().deposited(channel.self(), asset)));
  }

  /**
   * The fee of the deposit address to show. Each fee has an address of its own, and users keep
   * theirs, so an earlier one stays while it is from two thirds to three times today's.
   */
  public static Amount forAddress(Amount today, Collection<Amount> earlier) {
    return earlier.stream()
        .filter(fee -> times(fee, 3).compareTo(times(today, 2)) >= 0)
        .filter(fee -> fee.units().compareTo(times(today, 3)) <= 0)
        .min(Comparator.naturalOrder())
        .orElse(today);
  }

  /** Every fee that a hub can name for a deposit, so that a lost one can be found again. */
  public static Stream<Amount> roundFees() {
    return Stream.iterate(
        Amount.ZERO, fee -> !fee.equals(Amount.MAX), fee -> roundedUp(fee.plus(Amount.of(1))));
  }

  /** To two significant digits. */
  static Amount roundedUp(Amount fee) {
    return Amount.clamped(new BigDecimal(fee.units()).round(TWO_DIGITS_UP).toBigInteger());
  }

  private static BigInteger times(Amount amount, int factor) {
    return amount.units().multiply(BigInteger.valueOf(factor));
  }

  /**
   * The asset in which a peer pays for its close: one that it can afford, and if possible one whose
   * fee needs no limit from the user.
   *
   * @param fees the hub's, for those of the channel's assets that it names one in
   */
  public static Optional<Address> assetForClose(ChannelState channel, Map<Address, Amount> fees) {
    return fees.keySet().stream()
        .filter(asset -> !feeIn(fees, asset).exceeds(channel.available(asset)))
        .min(
            Comparator.comparing(
                    (Address asset) -> !isSmall(feeIn(fees, asset), movedByClose(channel, asset)))
                .thenComparing(Comparator.reverseOrder()));
  }

  /**
   * Whether a close ends with no fee: nothing is left to pay out, the hub has enough of its own in
   * the channel, or it names no fee for an asset there.
   */
  public static boolean closesWithoutFee(ChannelState channel, Map<Address, Amount> fees) {
    return channel.onChain().isEmptied()
        || channel.onChain().unpaidAssets().stream()
            .anyMatch(
                asset ->
                    !fees.containsKey(asset)
                        || !feeIn(fees, asset)
                            .exceeds(channel.spendable(channel.counterparty(), asset)));
  }

  /**
   * What the hub's share lacks of a closing fee that was paid. Its locks and unsent withdrawals do
   * not count, as they would cost it nothing and earn it another fee.
   */
  public static Amount missingOfPaid(ChannelState channel, Address asset, Amount fee) {
    Address hub = channel.counterparty();
    BigInteger share =
        channel
            .onChain()
            .deposited(hub, asset)
            .units()
            .add(channel.outgoing().base().half().total(asset).paid().units())
            .subtract(channel.incoming().half().half().total(asset).paid().units())
            .subtract(channel.onChain().withdrawn(hub, asset).units());
    return Amount.clamped(fee.units().subtract(share.max(BigInteger.ZERO)));
  }

  private static Amount feeIn(Map<Address, Amount> fees, Address asset) {
    return fees.getOrDefault(asset, Amount.MAX);
  }

  private static boolean isSmall(Amount fee, Amount moved) {
    return times(fee, 100).compareTo(times(moved, DEFAULT_LIMIT_PERCENT)) <= 0;
  }
}
