package io.sluice.persistence.node;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;

/** A channel as the index knows it, without loading it. The flags may lag behind its journal. */
public record ChannelRow(
    ChannelId id,
    long chainId,
    Address counterparty,
    Instant openedAt,
    boolean funded,
    boolean frozen,
    boolean closed) {}
