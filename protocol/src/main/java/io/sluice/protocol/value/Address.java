package io.sluice.protocol.value;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An Ethereum address: a node, a contract or a token. Ordered as an unsigned number. */
public record Address(long high, long middle, int low) implements Comparable<Address> {
  public static final int LENGTH = 20;

  /** As an asset, the chain's native coin. */
  public static final Address ZERO = new Address(0, 0, 0);

  /**
   * A checksum costs a hash, and most answers of the API name the same few addresses. An entry is
   * immutable, so threads may race for its slot.
   */
  private static final @Nullable Printed[] RECENTLY_PRINTED = new Printed[256];

  private record Printed(Address address, String text) {}

  public static Address of(byte[] bytes) {
    return readFrom(Bytes.exactly(LENGTH, bytes));
  }

  /** Mixed case must match the EIP-55 checksum, since a mismatch means a typing error. */
  public static Address parse(String hex) {
    Address address = of(Hex.parse(hex, LENGTH));
    String digits = hex.substring(2);
    boolean oneCase =
        digits.equals(digits.toLowerCase(Locale.ROOT))
            || digits.equals(digits.toUpperCase(Locale.ROOT));
    if (!oneCase && !hex.equals(address.toString())) {
      throw new IllegalArgumentException("the address fails its checksum: look for a typing error");
    }
    return address;
  }

  public static Address readFrom(ByteBuffer buffer) {
    return new Address(buffer.getLong(), buffer.getLong(), buffer.getInt());
  }

  public void writeTo(ByteBuffer buffer) {
    buffer.putLong(high).putLong(middle).putInt(low);
  }

  public byte[] toBytes() {
    ByteBuffer buffer = ByteBuffer.allocate(LENGTH);
    writeTo(buffer);
    return buffer.array();
  }

  public boolean isZero() {
    return equals(ZERO);
  }

  @Override
  public int compareTo(Address other) {
    if (high != other.high) {
      return Long.compareUnsigned(high, other.high);
    }
    return middle != other.middle
        ? Long.compareUnsigned(middle, other.middle)
        : Integer.compareUnsigned(low, other.low);
  }

  /** The EIP-55 checksummed form. */
  @Override
  public String toString() {
    int slot = Math.floorMod(low, RECENTLY_PRINTED.length);
    Printed printed = RECENTLY_PRINTED[slot];
    if (printed == null || !printed.address.equals(this)) {
      printed = new Printed(this, checksummed());
      RECENTLY_PRINTED[slot] = printed;
    }
    return printed.text;
  }

  private String checksummed() {
    String digits = HexFormat.of().formatHex(toBytes());
    String hash = HexFormat.of().formatHex(Hashes.keccak(digits).toBytes());
    StringBuilder text = new StringBuilder("0x");
    for (int i = 0; i < digits.length(); i++) {
      char digit = digits.charAt(i);
      text.append(hash.charAt(i) >= '8' ? Character.toUpperCase(digit) : digit);
    }
    return text.toString();
  }

  // Written out: a record's own goes through method handles, and this one is on every payment's
  // path.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Address that
        && high == that.high
        && middle == that.middle
        && low == that.low;
  }

  @Override
  public int hashCode() {
    return 31 * (31 * Long.hashCode(high) + Long.hashCode(middle)) + low;
  }
}
