package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.Optional;
import java.util.stream.Stream;
import org.web3j.crypto.ECDSASignature;
import org.web3j.crypto.ECKeyPair;
import org.web3j.crypto.Sign;
import org.web3j.utils.Numeric;

/** web3j's signer, for platforms where the native library does not load. */
final class JavaCurve implements Curve {
  @Override
  public PublicKey publicKeyOf(Bytes32 privateKey) {
    return decode(Sign.publicKeyFromPrivate(number(privateKey)));
  }

  @Override
  public PublicKey multiply(PublicKey point, Bytes32 factor) {
    return PublicKey.ofPoint(
        Sign.CURVE_PARAMS
            .getCurve()
            .decodePoint(point.toPoint())
            .multiply(number(factor))
            .getEncoded(/* compressed= */ false));
  }

  @Override
  public Signature sign(Bytes32 digest, Bytes32 privateKey) {
    // Signing never reads the pair's public half, and deriving it would double the cost.
    ECDSASignature signature =
        new ECKeyPair(number(privateKey), BigInteger.ZERO).sign(digest.toBytes());
    return new Signature(word(signature.r), word(signature.s));
  }

  @Override
  public boolean verify(Bytes32 digest, Signature signature, PublicKey key) {
    return Stream.of(0, 1).anyMatch(id -> recover(digest, signature, id).equals(Optional.of(key)));
  }

  @Override
  public Optional<PublicKey> recover(Bytes32 digest, Signature signature, int recoveryId) {
    ECDSASignature pair = new ECDSASignature(number(signature.r()), number(signature.s()));
    try {
      return Optional.ofNullable(Sign.recoverFromSignature(recoveryId, pair, digest.toBytes()))
          .filter(point -> point.signum() > 0)
          .map(JavaCurve::decode);
    } catch (IllegalArgumentException noSuchPoint) {
      return Optional.empty();
    }
  }

  private static BigInteger number(Bytes32 word) {
    return new BigInteger(1, word.toBytes());
  }

  private static Bytes32 word(BigInteger number) {
    return Bytes32.of(Numeric.toBytesPadded(number, Bytes32.LENGTH));
  }

  private static PublicKey decode(BigInteger point) {
    return PublicKey.of(Numeric.toBytesPadded(point, PublicKey.LENGTH));
  }
}
