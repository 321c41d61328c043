package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.random.RandomGenerator;

/** A signing key held in memory. It never prints. */
public final class PrivateKey implements Signer {
  private final Bytes32 scalar;
  private final PublicKey publicKey;
  private final Address address;

  public PrivateKey(Bytes32 scalar) {
    BigInteger value = new BigInteger(1, scalar.toBytes());
    if (value.signum() == 0 || value.compareTo(Curve.ORDER) >= 0) {
      throw new IllegalArgumentException("not a secp256k1 private key");
    }
    this.scalar = scalar;
    this.publicKey = Curve.BEST.publicKeyOf(scalar);
    this.address = publicKey.address();
  }

  public static PrivateKey random(RandomGenerator random) {
    return new PrivateKey(Bytes32.random(random));
  }

  /** False where libsecp256k1 does not load, and the far slower Java signer stands in. */
  public static boolean signsNatively() {
    return Curve.BEST instanceof NativeCurve;
  }

  /** The key itself, for encrypting it into a keystore. */
  public Bytes32 export() {
    return scalar;
  }

  @Override
  public PublicKey publicKey() {
    return publicKey;
  }

  @Override
  public Address address() {
    return address;
  }

  @Override
  public Signature sign(Bytes32 digest) {
    return Curve.BEST.sign(digest, scalar);
  }

  @Override
  public String toString() {
    return "PrivateKey[" + address + "]";
  }
}
