package io.sluice.api.watchtower;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;

/**
 * A transaction that this node has had mined for a client.
 *
 * @param time when the node saw it confirmed
 */
public record TowerAction(
    Address client,
    ChannelId channelAddress,
    long chainId,
    Kind kind,
    Bytes32 transactionHash,
    Instant time) {
  /** What the transaction did. */
  public enum Kind {
    /** It put secrets on chain before their locks expired. */
    REVEAL,
    /** It started the dispute that the client asked for. */
    DISPUTE,
    /** It handed newer halves to a dispute. */
    ANSWER,
    /** It paid the channel out. */
    SETTLE
  }
}
