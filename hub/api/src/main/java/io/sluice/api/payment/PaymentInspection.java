package io.sluice.api.payment;

import io.sluice.api.FailureInfo;
import io.sluice.api.mapping.Digits;
import io.sluice.api.mapping.Inline;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A payment, with what the contract says of its lock.
 *
 * @param chainFailure why the contract could not be read
 */
public record PaymentInspection(
    @Inline PaymentInfo payment,
    @Digits @Nullable Instant expiry,
    @Nullable RevealStatus chain,
    @Nullable FailureInfo chainFailure) {}
