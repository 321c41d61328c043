package io.sluice.protocol.stream;

import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.route.Contact;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What never changes about a stream, as one side has it.
 *
 * @param peer the other side
 * @param peerKey its sealing key; null if the consumer opened the stream unsealed
 * @param limits null on the provider's side
 */
public record Agreement(
    StreamId id,
    StreamOffer offer,
    Contact peer,
    @Nullable SealingKey peerKey,
    Instant openedAt,
    @Nullable SpendLimits limits) {}
