package io.sluice.protocol.value;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One EVM word, big-endian. */
public record Bytes32(long first, long second, long third, long fourth) {
  public static final int LENGTH = 32;
  public static final Bytes32 ZERO = new Bytes32(0, 0, 0, 0);

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  public static Bytes32 of(byte[] bytes) {
    Bytes.requireLength(LENGTH, bytes);
    return new Bytes32(
        (long) LONGS.get(bytes, 0),
        (long) LONGS.get(bytes, 8),
        (long) LONGS.get(bytes, 16),
        (long) LONGS.get(bytes, 24));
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
    byte[] bytes = new byte[LENGTH];
    LONGS.set(bytes, 0, first);
    LONGS.set(bytes, 8, second);
    LONGS.set(bytes, 16, third);
    LONGS.set(bytes, 24, fourth);
    return bytes;
  }

  @Override
  public String toString() {
    return Hex.format(toBytes());
  }

  // Written out: a record's own goes through method handles, and this one is on every payment's
  // path.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes32 that
        && first == that.first
        && second == that.second
        && third == that.third
        && fourth == that.fourth;
  }

  @Override
  public int hashCode() {
    return 31 * (31 * (31 * Long.hashCode(first) + Long.hashCode(second)) + Long.hashCode(third))
        + Long.hashCode(fourth);
  }
}
