package io.sluice.protocol.value;

import java.nio.ByteBuffer;

/** Names one lock in one channel. Both parties compute the same id. */
public record TransferId(Bytes32 value) {
  public static TransferId of(ChannelId channel, Address payer, long lockId) {
    ByteBuffer buffer = ByteBuffer.allocate(Bytes32.LENGTH + Address.LENGTH + Long.BYTES);
    channel.value().writeTo(buffer);
    payer.writeTo(buffer);
    return new TransferId(Hashes.keccak(buffer.putLong(lockId).array()));
  }

  @Override
  public String toString() {
    return value.toString();
  }
}
