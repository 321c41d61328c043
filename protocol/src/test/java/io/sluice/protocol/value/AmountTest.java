package io.sluice.protocol.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class AmountTest {
  @Provide
  Arbitrary<Amount> amounts() {
    return Arbitraries.bigIntegers().between(BigInteger.ZERO, Amount.MAX.units()).map(Amount::new);
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
        Arbitraries.strings().all().ofMaxLength(50),
        Arbitraries.strings().numeric().ofMaxLength(42),
        Arbitraries.strings().withChars("0123456789+-.ex _\n\u0663").ofMaxLength(6));
  }

  @Property
  void everyFormReadsBack(@ForAll("amounts") Amount amount) {
    ByteBuffer buffer = ByteBuffer.allocate(Amount.LENGTH);
    amount.writeTo(buffer);

    assertThat(Amount.readFrom(buffer.flip())).isEqualTo(amount);
    assertThat(Amount.fromBytes(amount.toBytes())).isEqualTo(amount);
    assertThat(Amount.parse(amount.toString())).isEqualTo(amount);
  }

  @Property
  void anyTextGivesItsNumberOrANamedError(@ForAll("texts") String text) {
    boolean digits =
        !text.isEmpty() && text.length() < 40 && text.chars().allMatch(c -> c >= '0' && c <= '9');
    if (digits && new BigInteger(text).bitLength() <= 128) {
      assertThat(Amount.parse(text).units()).isEqualTo(new BigInteger(text));
    } else {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Amount.parse(text))
          .withMessageMatching(".*(decimal digits|2\\^128 - 1)");
    }
  }

  @Property
  void anyBytesGiveTheirNumberOrANamedError(@ForAll @Size(max = 20) byte[] bytes) {
    if (bytes.length <= 16) {
      assertThat(Amount.fromBytes(bytes).units()).isEqualTo(new BigInteger(1, bytes));
    } else {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Amount.fromBytes(bytes))
          .withMessageContaining("at most 16 bytes");
    }
  }

  @Test
  void aHugeTextIsRefusedByItsFormBeforeItIsConverted() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Amount.parse("9".repeat(10_000_000)))
        .withMessageContaining("decimal digits");
  }

  @Test
  void arithmeticThatLeavesTheRangeThrowsAndClampingDoesNot() {
    Amount one = Amount.of(1);
    assertThat(Amount.MAX.minus(one).plus(one)).isEqualTo(Amount.MAX);
    assertThatIllegalArgumentException().isThrownBy(() -> Amount.MAX.plus(one));
    assertThatIllegalArgumentException().isThrownBy(() -> Amount.ZERO.minus(one));
    assertThat(Amount.clamped(BigInteger.ONE.shiftLeft(128))).isEqualTo(Amount.MAX);
    assertThat(Amount.clamped(BigInteger.valueOf(-1))).isEqualTo(Amount.ZERO);
  }

  @Test
  void theShortFormHasNoLeadingZeros() {
    assertThat(Amount.ZERO.toBytes()).isEmpty();
    assertThat(Amount.of(255).toBytes()).containsExactly(0xff);
    assertThat(Amount.MAX.toBytes()).hasSize(16);
  }
}
