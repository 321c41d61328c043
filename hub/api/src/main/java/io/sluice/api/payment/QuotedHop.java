package io.sluice.api.payment;

import io.sluice.api.mapping.Digits;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A node on a route, and the lock that it gets.
 *
 * @param fee what it keeps; none for the payee, and for a hub that exchanges
 */
public record QuotedHop(
    Address node,
    long chainId,
    Address assetId,
    Amount amount,
    @Digits Instant expiry,
    @Nullable BigInteger fee) {}
