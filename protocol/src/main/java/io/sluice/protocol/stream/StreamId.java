package io.sluice.protocol.stream;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;

/** Names a stream on both sides. */
public record StreamId(Bytes32 value) {
  /** It holds the consumer's address, so that no hub can open a stream under it first. */
  public static StreamId of(Address consumer, Bytes32 nonce) {
    ByteBuffer both = ByteBuffer.allocate(Address.LENGTH + Bytes32.LENGTH);
    consumer.writeTo(both);
    nonce.writeTo(both);
    return new StreamId(Hashes.keccak(both.array()));
  }

  public static StreamId parse(String hex) {
    return new StreamId(Bytes32.parse(hex));
  }

  @Override
  public String toString() {
    return value.toString();
  }
}
