package io.sluice.protocol.relay;

import io.sluice.protocol.value.ChannelId;

/** Names a forward by its origin, the incoming lock. Never by hash: two locks may share one. */
public record ForwardId(ChannelId incoming, long lockId) {}
