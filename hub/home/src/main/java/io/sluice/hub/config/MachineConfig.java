package io.sluice.hub.config;

import io.sluice.wire.tcp.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * What a hub needs as one machine of a cluster.
 *
 * @param announce where the other machines reach it; null for where it listens
 * @param announceWire where peers reach it; null for where it listens
 */
public record MachineConfig(@Nullable Endpoint announce, @Nullable Endpoint announceWire) {
  public static final MachineConfig AS_IT_LISTENS = new MachineConfig(null, null);
}
