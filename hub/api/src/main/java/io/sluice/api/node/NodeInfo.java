package io.sluice.api.node;

import io.sluice.api.mapping.NullShown;
import io.sluice.protocol.value.Address;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A node at one moment.
 *
 * @param wire the host and port where it takes peers
 * @param web the URL where it takes peers over WebSocket, such as {@code wss://hub.example/}
 * @param joinLink on a hub that knows its public address, what a new peer needs to join it
 * @param walletUrl the wallet page to which its checkout page and its paywalls lead
 * @param nativeSignatures whether it signs with libsecp256k1
 * @param channels those that are not closed
 * @param peers those that are connected
 */
public record NodeInfo(
    Address address,
    Role role,
    String version,
    Instant time,
    @NullShown @Nullable String wire,
    @NullShown @Nullable String web,
    @NullShown @Nullable String joinLink,
    @NullShown @Nullable String walletUrl,
    boolean nativeSignatures,
    long channels,
    long peers,
    long channelsGuardedForOthers,
    List<String> alarms,
    List<ChainInfo> chains) {
  /** Only a hub forwards payments. */
  public enum Role {
    HUB,
    PEER
  }
}
