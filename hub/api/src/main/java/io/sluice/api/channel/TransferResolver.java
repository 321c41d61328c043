package io.sluice.api.channel;

import io.sluice.protocol.value.Secret;

/** The secret that opens a transfer's lock. Zeros stand for cancelling it. */
public record TransferResolver(Secret preImage) {}
