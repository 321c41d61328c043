package io.sluice.protocol.rules;

import static io.sluice.protocol.simulation.ledger.GasTable.USE;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.chain.Gas;
import io.sluice.protocol.value.Amount;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssetRulesTest {
  private static final long GWEI = 1_000_000_000;
  private static final Amount DOLLAR = Amount.of(1_000_000);

  @ParameterizedTest
  @CsvSource({"1000000, 7, 10, 1060", "1, 0, 1, 1", "0, 500, 1, 1000", "0, 0, 10,"})
  void gasIsWorthWhatTheCoinPriceSaysOrElseItsShareOfTheRevealCost(
      long coinPrice, long revealCost, long gwei, Long ofTwoReveals) {
    AssetRules token =
        new AssetRules(false, Amount.of(revealCost), null, DOLLAR, Amount.of(coinPrice));

    assertThat(token.costOf(2 * USE.reveal(1), at(gwei * GWEI)))
        .isEqualTo(Optional.ofNullable(ofTwoReveals).map(Amount::of));
  }

  @Test
  void aTokenWithACoinPriceNeedsNoOtherSetting() {
    AssetRules usdc = new AssetRules(false, Amount.ZERO, null, DOLLAR, Amount.of(3_000_000_000L));

    assertThat(usdc.revealCost(at(GWEI / 100))).isEqualTo(Amount.of(1_590));
    assertThat(usdc.revealCost(at(10 * GWEI))).isEqualTo(Amount.of(1_590_000));
    assertThat(usdc.leastWithdrawalFee(at(GWEI / 100))).isEqualTo(Amount.of(3_420));
    assertThat(usdc.askedWithdrawalFee(at(GWEI))).isEqualTo(usdc.leastWithdrawalFee(at(2 * GWEI)));
    assertThat(usdc.withCoinPrice(Amount.ZERO).askedWithdrawalFee(at(GWEI))).isEqualTo(Amount.MAX);
  }

  @Test
  void onACheapChainACentsWorthOfTheCoinIsNoDust() {
    AssetRules coin =
        new AssetRules(true, Amount.ZERO, null, AssetRules.ONE_COIN, AssetRules.ONE_COIN);

    assertThat(coin.revealCost(at(GWEI / 100))).isEqualTo(Amount.of(530 * GWEI));
    assertThat(coin.leastWithdrawalFee(at(GWEI / 100))).isEqualTo(Amount.of(1_140 * GWEI));
  }

  @Test
  void whatIsSetHoldsForATokenAndIsAFloorForTheCoin() {
    AssetRules token = new AssetRules(false, Amount.of(7), Amount.of(9), DOLLAR, DOLLAR);
    AssetRules coin =
        new AssetRules(true, DOLLAR, DOLLAR, AssetRules.ONE_COIN, AssetRules.ONE_COIN);

    assertThat(token.revealCost(at(100 * GWEI))).isEqualTo(Amount.of(7));
    assertThat(token.askedWithdrawalFee(at(100 * GWEI))).isEqualTo(Amount.of(9));
    assertThat(coin.revealCost(at(1))).isEqualTo(DOLLAR);
    assertThat(coin.leastWithdrawalFee(at(1))).isEqualTo(DOLLAR);
    assertThat(coin.revealCost(at(100))).isEqualTo(Amount.of(5_300_000));
    assertThat(coin.leastWithdrawalFee(at(100))).isEqualTo(Amount.of(11_400_000));
  }

  private static Gas at(long weiPerGas) {
    return new Gas(USE, Amount.of(USE.reveal(1) * weiPerGas), 0, true);
  }
}
