package io.sluice.protocol.value;

import java.nio.ByteBuffer;
import java.util.random.RandomGenerator;

/** One EVM word, big-endian. */
public record Bytes32(long first, long second, long third, long fourth) {
  public static final int LENGTH = 32;
  public static final Bytes32 ZERO = new Bytes32(0, 0, 0, 0);

  public static Bytes32 of(byte[] bytes) {
    return readFrom(Bytes.exactly(LENGTH, bytes));
  }

  public static Bytes32 parse(String hex) {
    return of(Hex.parse(hex, LENGTH));
  }

  public static Bytes32 random(RandomGenerator random) {
    byte[] bytes = new byte[LENGTH];
    random.nextBytes(bytes);
    return of(bytes);
  }

  public static Bytes32 readFrom(ByteBuffer buffer) {
    return new Bytes32(buffer.getLong(), buffer.getLong(), buffer.getLong(), buffer.getLong());
  }

  public void writeTo(ByteBuffer buffer) {
    buffer.putLong(first).putLong(second).putLong(third).putLong(fourth);
  }

  public byte[] toBytes() {
    ByteBuffer buffer = ByteBuffer.allocate(LENGTH);
    writeTo(buffer);
    return buffer.array();
  }

  @Override
  public String toString() {
    return Hex.format(toBytes());
  }
}
