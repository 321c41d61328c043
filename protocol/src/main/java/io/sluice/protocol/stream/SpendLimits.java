package io.sluice.protocol.stream;

import io.sluice.protocol.value.Amount;
import org.jspecify.annotations.Nullable;

/**
 * What a consumer accepts.
 *
 * @param budget for the whole stream, with the hubs' fees
 * @param maxFee for each payment; null for the usual share
 * @param leewayBytes by how much the provider's count may lead its own
 * @param spender the API token that opened the stream, which ends with it; null for the owner's
 */
public record SpendLimits(
    Amount budget, @Nullable Amount maxFee, long leewayBytes, @Nullable String spender) {}
