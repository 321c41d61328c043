package io.sluice.api.stream;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Duration;

/**
 * What a provider charges.
 *
 * @param periodSeconds the time between bills
 */
public record StreamTerms(
    long chainId,
    Address assetId,
    Amount pricePerHour,
    Amount pricePerGiB,
    Amount maxUnpaid,
    Duration periodSeconds,
    String memo) {}
