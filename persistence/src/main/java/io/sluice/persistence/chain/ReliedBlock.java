package io.sluice.persistence.chain;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import org.jspecify.annotations.Nullable;

/**
 * A confirmed block, and something that the node has taken from it. If the chain drops the block,
 * that must be checked.
 *
 * @param channel null unless the kind is {@link Kind#CHANNEL}
 * @param logCount zero unless the kind is {@link Kind#CURSOR}
 */
public record ReliedBlock(
    long number, Bytes32 hash, Kind kind, @Nullable ChannelId channel, long logCount) {
  /** Stored by name. */
  public enum Kind {
    /** The watcher stood here, and can start again from here. */
    CURSOR,
    /** Events of one channel. */
    CHANNEL,
    /** Events of any channel, here or before: which ones is not recorded. */
    ANY_CHANNEL,
    /** The reveal record, or a transaction of the node's own. */
    OTHER
  }

  static ReliedBlock of(Cursor cursor) {
    return new ReliedBlock(cursor.number(), cursor.hash(), Kind.CURSOR, null, cursor.logCount());
  }

  public static ReliedBlock byChannel(long number, Bytes32 hash, ChannelId channel) {
    return new ReliedBlock(number, hash, Kind.CHANNEL, channel, 0);
  }

  static ReliedBlock byAnyChannel(long number, Bytes32 hash) {
    return new ReliedBlock(number, hash, Kind.ANY_CHANNEL, null, 0);
  }

  public static ReliedBlock byOther(long number, Bytes32 hash) {
    return new ReliedBlock(number, hash, Kind.OTHER, null, 0);
  }
}
