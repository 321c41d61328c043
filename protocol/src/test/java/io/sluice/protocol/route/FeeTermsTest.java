package io.sluice.protocol.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FeeTermsTest {
  private static final BigInteger MILLION = BigInteger.valueOf(1_000_000);

  @Provide
  Arbitrary<Amount> amounts() {
    return Arbitraries.bigIntegers().between(BigInteger.ZERO, Amount.MAX.units()).map(Amount::new);
  }

  @Property
  void theFeeIsFlatPlusTheShareRoundedUpUnlessThatOverflows(
      @ForAll("amounts") Amount forwarded,
      @ForAll("amounts") Amount flat,
      @ForAll @IntRange(max = 1_000_000) int ppm) {
    BigInteger[] share =
        forwarded.units().multiply(BigInteger.valueOf(ppm)).divideAndRemainder(MILLION);
    BigInteger expected =
        forwarded.units().add(flat.units()).add(share[0]).add(share[1].min(BigInteger.ONE));

    assertThat(new FeeTerms(flat, ppm).gross(forwarded).map(Amount::units))
        .isEqualTo(Optional.of(expected).filter(gross -> gross.bitLength() <= 128));
  }

  @Test
  void freeTermsForwardTheLargestAmount() {
    assertThat(FeeTerms.FREE.gross(Amount.MAX)).contains(Amount.MAX);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1_000_001})
  void aShareBelowNothingOrAboveAllIsRefused(int ppm) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new FeeTerms(Amount.ZERO, ppm))
        .withMessageContaining("parts per million");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 100",
    "900, 100, 100",
    "500, 500, 100",
    "451, 549, 100",
    "250, 750, 600",
    "0, 1, 1100"
  })
  void theSurchargeGrowsAsTheHubsSideRunsDown(long ours, long theirs, int ppm) {
    assertThat(
            new FeeTerms(Amount.ZERO, 100)
                .withImbalance(1_000, Amount.of(ours), Amount.of(theirs))
                .ppm())
        .isEqualTo(ppm);
  }
}
