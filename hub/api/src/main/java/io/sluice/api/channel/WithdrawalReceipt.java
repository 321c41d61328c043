package io.sluice.api.channel;

import io.sluice.api.mapping.Inline;
import io.sluice.protocol.value.Bytes32;
import org.jspecify.annotations.Nullable;

/**
 * A withdrawal that the chain has confirmed.
 *
 * @param credited true if the recipient refused the funds, so that the ledger keeps them as a
 *     credit
 */
public record WithdrawalReceipt(
    @Inline ChannelInfo channel, Bytes32 transactionHash, @Nullable Boolean credited) {}
