package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.Optional;

/** The secp256k1 operations that the protocol needs. */
interface Curve {
  BigInteger ORDER =
      new BigInteger("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 16);
  BigInteger HALF_ORDER = ORDER.shiftRight(1);
  Curve BEST = NativeCurve.load().orElseGet(JavaCurve::new);

  PublicKey publicKeyOf(Bytes32 privateKey);

  /** The point must be on the curve. */
  PublicKey multiply(PublicKey point, Bytes32 factor);

  Signature sign(Bytes32 digest, Bytes32 privateKey);

  boolean verify(Bytes32 digest, Signature signature, PublicKey key);

  Optional<PublicKey> recover(Bytes32 digest, Signature signature, int recoveryId);
}
