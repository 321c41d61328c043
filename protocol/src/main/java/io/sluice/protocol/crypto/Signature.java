package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A low-s ECDSA signature. It has no recovery id: only the chain needs one, and finding it is slow.
 */
public record Signature(Bytes32 r, Bytes32 s) {
  public static final int LENGTH = 64;

  public static Signature of(byte[] bytes) {
    if (bytes.length != LENGTH) {
      throw new IllegalArgumentException(
          "a signature has " + LENGTH + " bytes, not " + bytes.length);
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    return new Signature(Bytes32.readFrom(buffer), Bytes32.readFrom(buffer));
  }

  public byte[] toBytes() {
    ByteBuffer buffer = ByteBuffer.allocate(LENGTH);
    r.writeTo(buffer);
    s.writeTo(buffer);
    return buffer.array();
  }

  /** The recovery id (0 or 1) under which this is the signer's signature, or empty if it is not. */
  public Optional<Integer> recoveryId(Bytes32 digest, Address signer) {
    return Stream.of(0, 1).filter(id -> recover(digest, id, signer).isPresent()).findFirst();
  }

  /** The signer's key, or empty if this is not its signature. */
  public Optional<PublicKey> keyOf(Bytes32 digest, Address signer) {
    return recover(digest, 0, signer).or(() -> recover(digest, 1, signer));
  }

  /** The twin that the contract accepts, for signers that give either. */
  public Signature withLowS() {
    BigInteger value = new BigInteger(1, s.toBytes());
    return value.compareTo(Curve.HALF_ORDER) <= 0 || value.compareTo(Curve.ORDER) >= 0
        ? this
        : new Signature(r, Bytes32.parse("0x%064x".formatted(Curve.ORDER.subtract(value))));
  }

  /** The contract refuses a high s, so a node that stored one would hold a worthless half. */
  boolean isCanonical() {
    BigInteger rValue = new BigInteger(1, r.toBytes());
    BigInteger sValue = new BigInteger(1, s.toBytes());
    return rValue.signum() > 0
        && rValue.compareTo(Curve.ORDER) < 0
        && sValue.signum() > 0
        && sValue.compareTo(Curve.HALF_ORDER) <= 0;
  }

  private Optional<PublicKey> recover(Bytes32 digest, int id, Address signer) {
    return isCanonical()
        ? Curve.BEST.recover(digest, this, id).filter(key -> key.address().equals(signer))
        : Optional.empty();
  }
}
