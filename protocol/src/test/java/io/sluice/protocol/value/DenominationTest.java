package io.sluice.protocol.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.BigRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DenominationTest {
  private static final Denomination ETH = new Denomination("ETH", 18);

  @ParameterizedTest
  @CsvSource({
    "1.5,1500000000000000000",
    ".000000000000000001,1",
    "100,100000000000000000000",
    "0,0"
  })
  void amountsAreExact(String typed, String units) {
    assertThat(ETH.parse(typed)).isEqualTo(Amount.parse(units));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", ".", "-1", "1,5", "1e3", "0.0000000000000000001", "340282366920938463464"})
  void whatIsAmbiguousTooFineOrTooLargeIsRefused(String typed) {
    assertThatThrownBy(() -> ETH.parse(typed)).isExactlyInstanceOf(IllegalArgumentException.class);
  }

  @Property(tries = 200)
  void whatIsPrintedReadsBack(
      @ForAll @BigRange(min = "0", max = "340282366920938463463374607431768211455")
          BigInteger units,
      @ForAll @IntRange(max = Denomination.MAX_DECIMALS) int decimals) {
    Denomination unit = new Denomination("X", decimals);
    assertThat(unit.parse(unit.number(units)).units()).isEqualTo(units);
  }
}
