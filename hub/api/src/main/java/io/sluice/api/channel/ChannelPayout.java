package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the ledger paid Alice and Bob of one asset, when their channel ended.
 *
 * @param credited which of the two the ledger keeps as a credit; none if both arrived
 */
public record ChannelPayout(
    List<Address> to, List<Amount> amount, Address assetId, @Nullable List<Boolean> credited) {}
