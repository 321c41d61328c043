package io.sluice.api.payment;

import io.sluice.api.mapping.Digits;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Whether the contract has recorded a lock's secret.
 *
 * @param confirmedTime that of the block that was read
 */
public record RevealStatus(@Digits Instant confirmedTime, @Digits @Nullable Instant revealedAt) {}
