package io.sluice.protocol.state;

import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.value.Address;
import org.jspecify.annotations.Nullable;

/**
 * How a channel began. One that was found on chain has no counterparty key, and starts frozen.
 *
 * @param restores how often the node had been restored from backup by then
 */
public record Opening(
    ChannelParams params, Address self, @Nullable PublicKey counterpartyKey, long restores)
    implements JournalEntry {}
