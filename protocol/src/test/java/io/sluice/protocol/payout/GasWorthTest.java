package io.sluice.protocol.payout;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GasWorthTest {
  /** A reveal at 10 gwei. */
  private static final Amount COIN_REVEAL_COST = Amount.of(530_000_000_000_000L);

  @ParameterizedTest
  @CsvSource({
    "1000000, 7, 10, 1060",
    "1, 0, 1, 1",
    "0, 500, 1, 1000",
    "0, 500, 10, 1000",
    "0, 500, 30, 3000",
    "0, 0, 10,"
  })
  void thePriceDecidesOrElseTheRevealCostWhichFollowsGasUpButNotDown(
      long coinPrice, long revealCost, long gwei, Long ofTwoReveals) {
    GasWorth worth = new GasWorth(Amount.of(coinPrice), Amount.of(revealCost), COIN_REVEAL_COST);

    assertThat(worth.of(106_000, BigInteger.valueOf(gwei * 1_000_000_000)))
        .isEqualTo(Optional.ofNullable(ofTwoReveals).map(Amount::of));
  }
}
