package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.crypto.ec.CustomNamedCurves;

/** A point on the curve. Checking against a known key is faster than recovering one. */
public record PublicKey(Bytes32 x, Bytes32 y) {
  public static final int LENGTH = 64;

  /** The first byte of a point in SEC 1's long form. */
  static final byte UNCOMPRESSED = 4;

  /** Reads x then y. A point that is off the curve verifies nothing. */
  public static PublicKey of(byte[] bytes) {
    if (bytes.length != LENGTH) {
      throw new IllegalArgumentException(
          "a public key has " + LENGTH + " bytes, not " + bytes.length);
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    return new PublicKey(Bytes32.readFrom(buffer), Bytes32.readFrom(buffer));
  }

  public byte[] toBytes() {
    ByteBuffer buffer = ByteBuffer.allocate(LENGTH);
    x.writeTo(buffer);
    y.writeTo(buffer);
    return buffer.array();
  }

  static PublicKey ofPoint(byte[] point) {
    return of(Arrays.copyOfRange(point, 1, point.length));
  }

  byte[] toPoint() {
    return ByteBuffer.allocate(1 + LENGTH).put(UNCOMPRESSED).put(toBytes()).array();
  }

  boolean isOnCurve() {
    try {
      return CustomNamedCurves.getByName("secp256k1").getCurve().decodePoint(toPoint()).isValid();
    } catch (IllegalArgumentException noSuchPoint) {
      return false;
    }
  }

  public Address address() {
    byte[] hash = Hashes.keccak(toBytes()).toBytes();
    return Address.of(Arrays.copyOfRange(hash, Bytes32.LENGTH - Address.LENGTH, Bytes32.LENGTH));
  }

  public boolean verifies(Bytes32 digest, Signature signature) {
    return signature.isCanonical() && Curve.BEST.verify(digest, signature, this);
  }
}
