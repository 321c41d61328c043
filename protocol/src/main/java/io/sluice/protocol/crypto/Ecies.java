package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.modes.GCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;

/**
 * ECIES as npm's eciesjs 0.5.0 does it by default: secp256k1, HKDF-SHA256 and AES-256-GCM. The
 * bytes are a one-time public key, the nonce, the tag and the ciphertext.
 */
final class Ecies {
  private static final int POINT_BYTES = 1 + PublicKey.LENGTH;
  private static final int NONCE_BYTES = 16;
  private static final int TAG_BYTES = 16;
  private static final int TAG_AT = POINT_BYTES + NONCE_BYTES;
  private static final int TEXT_AT = TAG_AT + TAG_BYTES;

  private Ecies() {}

  static byte[] encrypt(PublicKey recipient, byte[] plain, RandomGenerator random) {
    PrivateKey once = PrivateKey.random(random);
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    PublicKey shared = Curve.BEST.multiply(recipient, once.export());
    byte[] textAndTag = crypt(true, keyOf(once.publicKey(), shared), nonce, plain).orElseThrow();
    return ByteBuffer.allocate(TEXT_AT + plain.length)
        .put(once.publicKey().toPoint())
        .put(nonce)
        .put(textAndTag, plain.length, TAG_BYTES)
        .put(textAndTag, 0, plain.length)
        .array();
  }

  /** Empty unless the bytes were encrypted to this key, and are unchanged. */
  static Optional<byte[]> decrypt(PrivateKey recipient, byte[] bytes) {
    if (bytes.length < TEXT_AT || bytes[0] != PublicKey.UNCOMPRESSED) {
      return Optional.empty();
    }
    PublicKey once = PublicKey.of(Arrays.copyOfRange(bytes, 1, POINT_BYTES));
    if (!once.isOnCurve()) {
      return Optional.empty();
    }
    return crypt(
        false,
        keyOf(once, multiplyBlindly(once, recipient.export())),
        Arrays.copyOfRange(bytes, POINT_BYTES, TAG_AT),
        Arrays.concatenate(
            Arrays.copyOfRange(bytes, TEXT_AT, bytes.length),
            Arrays.copyOfRange(bytes, TAG_AT, TEXT_AT)));
  }

  /**
   * The time that a multiplication takes depends on the number, and any stranger can have ours
   * used. So it is split into two factors that differ for each point.
   */
  private static PublicKey multiplyBlindly(PublicKey point, Bytes32 secret) {
    Bytes32 first = Hashes.sha256(Arrays.concatenate(secret.toBytes(), point.toBytes()));
    BigInteger second =
        BigIntegers.modOddInverse(Curve.ORDER, new BigInteger(1, first.toBytes()))
            .multiply(new BigInteger(1, secret.toBytes()))
            .mod(Curve.ORDER);
    return Curve.BEST.multiply(
        Curve.BEST.multiply(point, first),
        Bytes32.of(BigIntegers.asUnsignedByteArray(Bytes32.LENGTH, second)));
  }

  private static KeyParameter keyOf(PublicKey once, PublicKey shared) {
    HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
    hkdf.init(
        HKDFParameters.defaultParameters(Arrays.concatenate(once.toPoint(), shared.toPoint())));
    byte[] key = new byte[Bytes32.LENGTH];
    hkdf.generateBytes(key, 0, key.length);
    return new KeyParameter(key);
  }

  private static Optional<byte[]> crypt(
      boolean encrypting, KeyParameter key, byte[] nonce, byte[] input) {
    GCMModeCipher cipher = GCMBlockCipher.newInstance(AESEngine.newInstance());
    cipher.init(encrypting, new AEADParameters(key, TAG_BYTES * Byte.SIZE, nonce));
    byte[] output = new byte[cipher.getOutputSize(input.length)];
    try {
      cipher.doFinal(output, cipher.processBytes(input, 0, input.length, output, 0));
      return Optional.of(output);
    } catch (InvalidCipherTextException wrongTag) {
      return Optional.empty();
    }
  }
}
