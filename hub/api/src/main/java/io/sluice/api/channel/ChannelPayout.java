package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the ledger paid Alice and Bob of one asset, when their channel ended.
 *
 * @param credited which of the two the ledger keeps as a credit; none if both arrived
 * @param transactionHash none from a node of release 0.1.0
 */
public record ChannelPayout(
    List<Address> to,
    List<Amount> amount,
    Address assetId,
    @Nullable List<Boolean> credited,
    @Nullable Bytes32 transactionHash) {}
