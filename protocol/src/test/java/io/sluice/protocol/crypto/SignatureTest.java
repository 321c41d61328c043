package io.sluice.protocol.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class SignatureTest {
  private static final PrivateKey KEY = new PrivateKey(Hashes.keccak("key"));
  private static final Bytes32 DIGEST = Hashes.keccak("digest");
  private static final Signature GOOD = KEY.sign(DIGEST);

  @Test
  void aSignatureBelongsToItsSignerAlone() {
    PrivateKey other = new PrivateKey(Hashes.keccak("other"));
    Signature read = Signature.of(GOOD.toBytes());

    assertThat(PublicKey.of(KEY.publicKey().toBytes()).verifies(DIGEST, read)).isTrue();
    assertThat(read.recoveryId(DIGEST, KEY.address())).isPresent();
    assertThat(other.publicKey().verifies(DIGEST, read)).isFalse();
    assertThat(read.recoveryId(DIGEST, other.address())).isEmpty();
  }

  @Test
  void whatTheContractRefusesIsRefused() {
    Bytes32 highS = CurvesTest.word(Curve.ORDER.subtract(new BigInteger(1, GOOD.s().toBytes())));
    List<Signature> refused =
        List.of(
            new Signature(GOOD.r(), highS),
            new Signature(GOOD.r(), Bytes32.ZERO),
            new Signature(Bytes32.ZERO, GOOD.s()),
            new Signature(CurvesTest.word(Curve.ORDER), GOOD.s()));

    assertThat(refused).allSatisfy(SignatureTest::assertRefused);
  }

  @Property
  void anyBytesGiveANamedErrorOrASignatureOfNobodyKnown(
      @ForAll @Size(min = 63, max = 65) byte[] bytes) {
    if (bytes.length == Signature.LENGTH) {
      assertRefused(Signature.of(bytes));
      assertThat(PublicKey.of(bytes).verifies(DIGEST, GOOD)).isFalse();
    } else {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Signature.of(bytes))
          .withMessageContaining("has 64 bytes");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> PublicKey.of(bytes))
          .withMessageContaining("has 64 bytes");
    }
  }

  @Test
  void aPrivateKeyIsWithinTheCurvesOrderAndPrintsOnlyItsAddress() {
    assertThatIllegalArgumentException().isThrownBy(() -> new PrivateKey(Bytes32.ZERO));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new PrivateKey(CurvesTest.word(Curve.ORDER)));
    assertThat(KEY).hasToString("PrivateKey[" + KEY.address() + "]");
  }

  private static void assertRefused(Signature signature) {
    assertThat(KEY.publicKey().verifies(DIGEST, signature)).isFalse();
    assertThat(signature.recoveryId(DIGEST, KEY.address())).isEmpty();
  }
}
