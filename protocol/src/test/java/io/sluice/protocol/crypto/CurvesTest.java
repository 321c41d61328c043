package io.sluice.protocol.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.web3j.utils.Numeric;

/** A node that signs in Java and one that signs natively must never disagree. */
class CurvesTest {
  private static final Curve JAVA = new JavaCurve();
  private static final Curve NATIVE = NativeCurve.load().orElseThrow();

  /** Any 256 bits, and often those at the edges of the curve's order. */
  @Provide
  Arbitrary<Bytes32> words() {
    BigInteger ones = BigInteger.ONE.shiftLeft(256).subtract(BigInteger.ONE);
    Arbitrary<BigInteger> edges =
        Arbitraries.of(
            BigInteger.ZERO,
            BigInteger.ONE,
            Curve.HALF_ORDER,
            Curve.ORDER.subtract(BigInteger.ONE),
            Curve.ORDER,
            ones);
    Arbitrary<Bytes32> any = Arbitraries.randomValue(Bytes32::random);
    return Arbitraries.oneOf(edges.map(CurvesTest::word), any, any);
  }

  @Provide
  Arbitrary<Bytes32> keys() {
    return words()
        .filter(
            key ->
                !key.equals(Bytes32.ZERO)
                    && new BigInteger(1, key.toBytes()).compareTo(Curve.ORDER) < 0);
  }

  @Property(tries = 100)
  void theyMakeTheSameKeysAndSignatures(
      @ForAll("keys") Bytes32 key, @ForAll("words") Bytes32 digest) {
    PublicKey publicKey = NATIVE.publicKeyOf(key);
    Signature signature = NATIVE.sign(digest, key);

    assertThat(JAVA.publicKeyOf(key)).isEqualTo(publicKey);
    assertThat(JAVA.sign(digest, key)).isEqualTo(signature);
    assertThat(signature.isCanonical()).isTrue();
    for (Curve curve : List.of(JAVA, NATIVE)) {
      assertThat(curve.verify(digest, signature, publicKey)).isTrue();
      assertThat(curve.verify(Hashes.keccak(digest.toBytes()), signature, publicKey)).isFalse();
    }
  }

  @Property(tries = 30)
  void theyAgreeOnASharedPoint(@ForAll("keys") Bytes32 one, @ForAll("keys") Bytes32 other) {
    assertThat(JAVA.multiply(JAVA.publicKeyOf(one), other))
        .isEqualTo(NATIVE.multiply(NATIVE.publicKeyOf(other), one));
  }

  @Property(tries = 200)
  void theyRecoverTheSameKeyOrNoneFromAnyCanonicalSignature(
      @ForAll("words") Bytes32 digest,
      @ForAll("keys") Bytes32 r,
      @ForAll("keys") Bytes32 s,
      @ForAll @IntRange(max = 1) int recoveryId) {
    Signature signature = new Signature(r, s);
    Assume.that(signature.isCanonical());
    Optional<PublicKey> key = NATIVE.recover(digest, signature, recoveryId);

    assertThat(JAVA.recover(digest, signature, recoveryId)).isEqualTo(key);
    key.ifPresent(found -> assertThat(NATIVE.verify(digest, signature, found)).isTrue());
  }

  @Test
  void neitherRecoversThePointAtInfinity() {
    // With R the generator and s the digest, sR - zG is zero.
    Bytes32 one = word(BigInteger.ONE);
    Signature signature = new Signature(NATIVE.publicKeyOf(one).x(), one);

    assertThat(NATIVE.recover(one, signature, 0)).isEmpty();
    assertThat(JAVA.recover(one, signature, 0)).isEmpty();
  }

  @Property(tries = 30)
  void aKeyOffTheCurveVerifiesNothing(
      @ForAll("keys") Bytes32 key, @ForAll("words") Bytes32 digest) {
    PublicKey broken = new PublicKey(NATIVE.publicKeyOf(key).x(), Bytes32.ZERO);
    Signature signature = NATIVE.sign(digest, key);

    assertThat(NATIVE.verify(digest, signature, broken)).isFalse();
    assertThat(JAVA.verify(digest, signature, broken)).isFalse();
  }

  static Bytes32 word(BigInteger number) {
    return Bytes32.of(Numeric.toBytesPadded(number, Bytes32.LENGTH));
  }
}
