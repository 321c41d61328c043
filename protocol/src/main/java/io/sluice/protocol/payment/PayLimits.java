package io.sluice.protocol.payment;

import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import java.math.BigInteger;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the payer pays in, and the most that it accepts. */
public record PayLimits(Asset from, @Nullable Amount maxFee, @Nullable Amount maxAmount) {
  /** The most to lock, in all, for this much to reach a payee. No fee can be told from a rate. */
  public Amount mostToLock(Asset to, Amount amount) {
    if (!from.equals(to)) {
      return Objects.requireNonNullElse(maxAmount, Amount.ZERO);
    }
    if (maxFee == null && maxAmount != null) {
      return maxAmount;
    }
    BigInteger withFee =
        amount.units().add(Objects.requireNonNullElse(maxFee, FeeTerms.usualLimit(amount)).units());
    return Amount.clamped(maxAmount == null ? withFee : withFee.min(maxAmount.units()));
  }
}
