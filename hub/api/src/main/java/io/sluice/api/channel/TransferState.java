package io.sluice.api.channel;

import io.sluice.api.mapping.Digits;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;

/** The terms of a transfer's lock. */
public record TransferState(LockHash lockHash, @Digits Instant expiry) {}
