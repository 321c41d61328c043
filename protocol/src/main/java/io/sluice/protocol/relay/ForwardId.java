package io.sluice.protocol.relay;

import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/** Names a forward by its origin, the incoming lock. Never by hash: two locks may share one. */
public record ForwardId(ChannelId incoming, long lockId) {
  // Written out: a record's own goes through method handles, and this one is on every payment's
  // path.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ForwardId that
        && lockId == that.lockId
        && incoming.equals(that.incoming);
  }

  @Override
  public int hashCode() {
    return 31 * incoming.hashCode() + Long.hashCode(lockId);
  }
}
