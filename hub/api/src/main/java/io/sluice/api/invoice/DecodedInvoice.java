package io.sluice.api.invoice;

import io.sluice.api.mapping.Digits;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an invoice or an address asks of its payer, as its payee has signed it.
 *
 * @param reusable whether it is an address, which has no expiry
 * @param amount none if the payer is to pick it
 * @param symbol none, like {@code decimals}, unless this node carries the asset on that ledger
 * @param ledger the address of the ledger contract on that chain
 * @param holdSeconds none unless the payee may hold the payment, for this long at most
 * @param hubs those through which the payee can be paid
 */
public record DecodedInvoice(
    LockHash lockHash,
    Address payee,
    boolean reusable,
    @Nullable Amount amount,
    Address assetId,
    @Nullable String symbol,
    @Nullable Integer decimals,
    long chainId,
    Address ledger,
    String memo,
    @Digits @Nullable Instant expiry,
    boolean expired,
    @Nullable Duration holdSeconds,
    List<Address> hubs) {}
