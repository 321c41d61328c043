package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** Builds the EIP-712 hash of one struct, field by field. */
public final class StructHash {
  private static final int MAX_FIELDS = 10;

  private final ByteBuffer words = ByteBuffer.allocate((1 + MAX_FIELDS) * Bytes32.LENGTH);

  public StructHash(Bytes32 typeHash) {
    typeHash.writeTo(words);
  }

  /** The hash of an array, from the hashes of its members. */
  public static Bytes32 ofArray(List<Bytes32> members) {
    ByteBuffer buffer = ByteBuffer.allocate(members.size() * Bytes32.LENGTH);
    members.forEach(member -> member.writeTo(buffer));
    return Hashes.keccak(buffer.array());
  }

  public StructHash word(Bytes32 value) {
    value.writeTo(words);
    return this;
  }

  public StructHash uint(long value) {
    return word(new Bytes32(0, 0, 0, value));
  }

  public StructHash amount(Amount value) {
    value.writeTo(padded(Amount.LENGTH));
    return this;
  }

  public StructHash address(Address value) {
    value.writeTo(padded(Address.LENGTH));
    return this;
  }

  public StructHash addresses(List<Address> values) {
    return word(ofAddresses(values));
  }

  public static Bytes32 ofAddresses(List<Address> values) {
    ByteBuffer members = ByteBuffer.allocate(values.size() * Bytes32.LENGTH);
    values.forEach(
        value ->
            value.writeTo(members.position(members.position() + Bytes32.LENGTH - Address.LENGTH)));
    return Hashes.keccak(members.array());
  }

  public Bytes32 hash() {
    return Hashes.keccak(Arrays.copyOf(words.array(), words.position()));
  }

  private ByteBuffer padded(int valueBytes) {
    return words.position(words.position() + Bytes32.LENGTH - valueBytes);
  }
}
