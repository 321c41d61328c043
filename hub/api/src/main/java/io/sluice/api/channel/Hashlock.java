package io.sluice.api.channel;

import io.sluice.api.mapping.Digits;
import io.sluice.hub.records.Records;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The lock of a new transfer. */
public record Hashlock(LockHash lockHash, @Digits @Nullable Instant expiry) {
  public Hashlock(LockHash lockHash) {
    this(lockHash, null);
  }

  public Hashlock withExpiry(@Nullable Instant expiry) {
    return Records.with(this, "expiry", expiry);
  }
}
