package io.sluice.protocol.relay;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import org.jspecify.annotations.Nullable;

/**
 * A forward that the hub would not offer to the next node.
 *
 * @param outgoing null if the hub has no channel that leads there
 * @param asset that of the amount and the fee: what was to be forwarded, or else, if the lock meets
 *     none of the hub's terms, the lock's own
 * @param fee by the hub's terms, however much more the lock offered
 * @param proven whether the payer has paid much and has few strikes
 */
public record Refusal(
    Failure failure,
    ChannelId incoming,
    @Nullable ChannelId outgoing,
    LockHash hash,
    Asset asset,
    Amount amount,
    Amount fee,
    boolean proven) {}
