package io.sluice.api.books;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An amount that left the account {@code credit} and entered the account {@code debit}.
 *
 * @param party the other end: a counterparty, a payee or a recipient
 * @param note a payment's id, or what a transaction was for
 */
public record BookEntryInfo(
    Instant bookedAt,
    String kind,
    long chainId,
    Address assetId,
    BigInteger amount,
    String debit,
    String credit,
    @Nullable ChannelId channelAddress,
    @Nullable Address party,
    @Nullable Bytes32 transactionHash,
    @Nullable String note) {}
