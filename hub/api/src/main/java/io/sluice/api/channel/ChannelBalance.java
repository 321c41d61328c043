package io.sluice.api.channel;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.List;

/**
 * What Alice and Bob can spend of one asset.
 *
 * @param to their payout addresses
 */
public record ChannelBalance(List<Address> to, List<Amount> amount) {}
